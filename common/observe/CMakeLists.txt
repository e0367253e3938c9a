pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET GLOBAL libmicrohttpd)
reslot_module(observe reslot_text reslot_base PkgConfig::MICROHTTPD Threads::Threads)
