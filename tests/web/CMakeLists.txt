# The shelf map and a plan's page, in headless Chromium.
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the tests of the pages are left out")
  return()
endif()
add_test(NAME web COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider
                          --basetemp ${CMAKE_CURRENT_BINARY_DIR}/runs ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(web PROPERTIES LABELS web COST 30 ENVIRONMENT RESLOT=$<TARGET_FILE:reslot>)
