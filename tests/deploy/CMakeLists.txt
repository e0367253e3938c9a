# The files of deploy/ and the generated manual, against validators and the built program.
if(RESLOT_PYTHON)
  reslot_pytest(deploy ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(deploy PROPERTIES COST 20)
endif()
