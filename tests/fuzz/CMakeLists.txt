# Each fuzz_NAME.c is a libFuzzer target. They need Clang and instrumented libraries, so the test
# has `run` make a build of its own, in which RESLOT_FUZZ is on.
file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
if(RESLOT_FUZZ)
  add_custom_target(fuzzers)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE reslot_erp reslot_savings)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers ${name})
  endforeach()
else()
  # So that the usual warnings and the linter see them.
  add_library(fuzz_targets OBJECT ${sources})
  target_link_libraries(fuzz_targets PRIVATE reslot_erp reslot_savings)
  add_test(NAME fuzz COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/run ${CMAKE_CURRENT_BINARY_DIR}/clang)
  set_tests_properties(fuzz PROPERTIES LABELS fuzz TIMEOUT 600 COST 130 RESOURCE_LOCK compiler)
endif()
