# The links of the README and of docs/, and the map of the folders.
if(RESLOT_PYTHON)
  reslot_pytest(docs ${CMAKE_CURRENT_SOURCE_DIR})
endif()
