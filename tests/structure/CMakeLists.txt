# Which folders and files may depend on which.
if(RESLOT_PYTHON)
  reslot_pytest(structure ${CMAKE_CURRENT_SOURCE_DIR})
endif()
