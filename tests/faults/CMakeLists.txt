if(RESLOT_PYTHON)
  add_test(NAME faults COMMAND ${RESLOT_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/trial.py)
  set_tests_properties(faults PROPERTIES LABELS integration COST 100
    RESOURCE_LOCK three_brokers ENVIRONMENT
    "RESLOT=$<TARGET_FILE:reslot>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/integration")
endif()
