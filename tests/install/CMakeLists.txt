# Builds a clone, installs and packages it, deletes the clone, and uses what is left.
if(RESLOT_PYTHON)
  reslot_pytest(install ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(install PROPERTIES COST 100 RESOURCE_LOCK compiler)
endif()
