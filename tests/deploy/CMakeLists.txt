# The files of deploy/ and the generated manual, against validators and the built program.
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the deployment tests are left out")
  return()
endif()
add_test(NAME deploy COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider
                             ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(deploy PROPERTIES LABELS deploy
  ENVIRONMENT "RESLOT=$<TARGET_FILE:reslot>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/integration")
