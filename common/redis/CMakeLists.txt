pkg_check_modules(HIREDIS REQUIRED IMPORTED_TARGET GLOBAL hiredis)
reslot_module(redis reslot_observe reslot_base reslot_proto PkgConfig::HIREDIS)
