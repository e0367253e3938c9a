# The shelf map and a plan's page, in headless Chromium.
if(RESLOT_PYTHON)
  reslot_pytest(web --basetemp ${CMAKE_CURRENT_BINARY_DIR}/runs ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(web PROPERTIES COST 100)
endif()
