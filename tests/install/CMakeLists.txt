# Builds a clone, installs and packages it, deletes the clone, and uses what is left.
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the installation tests are left out")
  return()
endif()
add_test(NAME install COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider
                              ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(install PROPERTIES LABELS install COST 60)
