pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
reslot_module(wire reslot_base reslot_text reslot_shelf reslot_proto PkgConfig::JANSSON)
