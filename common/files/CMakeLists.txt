pkg_check_modules(UCHARDET REQUIRED IMPORTED_TARGET GLOBAL uchardet)
find_library(CSV_LIBRARY csv REQUIRED)
reslot_module(files reslot_text reslot_shelf reslot_base PkgConfig::UCHARDET ${CSV_LIBRARY})
