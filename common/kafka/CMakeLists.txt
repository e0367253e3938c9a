pkg_check_modules(RDKAFKA REQUIRED IMPORTED_TARGET GLOBAL rdkafka)
reslot_module(kafka reslot_wire reslot_observe reslot_base PkgConfig::RDKAFKA Threads::Threads)
