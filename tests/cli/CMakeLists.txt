# The built program, as a user runs it, with no server.
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the command-line tests are left out")
  return()
endif()
add_test(NAME cli COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider
                          ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(cli PROPERTIES LABELS cli ENVIRONMENT RESLOT=$<TARGET_FILE:reslot>)
