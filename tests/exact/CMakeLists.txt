# The exact method against HiGHS, through the built program.
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the comparison with HiGHS is left out")
  return()
endif()
add_test(NAME exact COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider
                            ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(exact PROPERTIES LABELS exact ENVIRONMENT RESLOT=$<TARGET_FILE:reslot>)
