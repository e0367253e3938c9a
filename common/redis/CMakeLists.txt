pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET GLOBAL hiredis)
pkg_check_modules(LIBSSL REQUIRED IMPORTED_TARGET GLOBAL openssl)
reslot_module(redis reslot_observe reslot_base reslot_proto PkgConfig::HIREDIS PkgConfig::LIBSSL)
