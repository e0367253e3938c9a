# The exact method against HiGHS, through the built program.
if(RESLOT_PYTHON)
  reslot_pytest(exact ${CMAKE_CURRENT_SOURCE_DIR})
endif()
