# The built program, as a user runs it, with no server.
if(RESLOT_PYTHON)
  reslot_pytest(cli ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(cli PROPERTIES COST 20)
endif()
