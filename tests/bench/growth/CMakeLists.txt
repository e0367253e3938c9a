add_executable(bench_growth growth.c)
target_link_libraries(bench_growth PRIVATE ${RESLOT_MODULES} reslot_allocator)
