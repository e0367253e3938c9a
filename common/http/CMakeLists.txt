pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET GLOBAL libmicrohttpd)
reslot_module(http reslot_text reslot_base PkgConfig::MICROHTTPD PkgConfig::JANSSON Threads::Threads)
