pkg_check_modules(UCHARDET REQUIRED IMPORTED_TARGET GLOBAL uchardet)
pkg_check_modules(XLSX REQUIRED IMPORTED_TARGET GLOBAL libzip expat)
find_library(CSV_LIBRARY csv REQUIRED)
reslot_module(files reslot_text reslot_shelf reslot_base PkgConfig::UCHARDET PkgConfig::XLSX
              ${CSV_LIBRARY})
foreach(part content_types package_rels workbook_rels styles)
  reslot_embed(reslot_files xlsx_${part} xlsx/parts/${part}.xml)
endforeach()
