# The deterministic simulator; see docs/internals/simulator.md. Unit tests use its Redis too.
pkg_search_module(LUA IMPORTED_TARGET lua5.1 lua-5.1 lua51)
if(NOT LUA_FOUND)
  message(STATUS "Lua 5.1 is not installed, so the simulator and the pipeline's unit tests are left out")
  return()
endif()

file(GLOB sources CONFIGURE_DEPENDS redis/*.c)
add_library(memory_redis STATIC ${sources})
target_link_libraries(memory_redis PUBLIC reslot_base reslot_proto PRIVATE PkgConfig::LUA)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(simulator ${sources})
target_link_libraries(simulator PRIVATE memory_redis ${RESLOT_MODULES})
set_target_properties(simulator PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

if(RESLOT_ONLY_UNIT_TESTS)
  add_test(NAME simulator.sanitized COMMAND simulator --from 1001 --seeds 100)
  return()
endif()

add_test(NAME simulator.seeds COMMAND simulator --seeds 1000)
foreach(check replay real-redis)
  add_test(NAME simulator.${check}
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/check-${check} $<TARGET_FILE:simulator>)
endforeach()
foreach(safeguard version-check deduplication outbox key-count snapshot-ids whole-journal)
  add_test(NAME simulator.without.${safeguard} COMMAND simulator --without ${safeguard})
  set_tests_properties(simulator.without.${safeguard} PROPERTIES
                       PASS_REGULAR_EXPRESSION "fails: promise"
                       FAIL_REGULAR_EXPRESSION "No script has")
endforeach()
