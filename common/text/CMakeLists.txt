pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET GLOBAL libutf8proc)
reslot_module(text reslot_base PkgConfig::UTF8PROC)
