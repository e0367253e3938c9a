# Each test_NAME.py is the test integration.NAME: the built program on real Kafka and Redis.

# Small programs through which tests steer the clients themselves. They are built beside reslot.
foreach(client kafka redis)
  add_executable(${client}_driver drivers/${client}_driver.c)
  target_link_libraries(${client}_driver PRIVATE reslot_${client})
  set_target_properties(${client}_driver PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
reslot_embed(redis_driver increment_script drivers/increment.lua)

if(NOT RESLOT_PYTHON)
  return()
endif()

file(GLOB modules CONFIGURE_DEPENDS test_*.py)
foreach(module ${modules})
  string(REGEX REPLACE ".*/test_(.+)\\.py$" "integration.\\1" name ${module})
  reslot_pytest(${name} --basetemp ${CMAKE_CURRENT_BINARY_DIR}/${name} ${module})
  set_tests_properties(${name} PROPERTIES COST 10)
endforeach()
foreach(name access demo failover kafka_cluster loss routes services upgrade)
  set_tests_properties(integration.${name} PROPERTIES COST 50)
endforeach()
set_tests_properties(integration.kafka_cluster PROPERTIES RESOURCE_LOCK three_brokers)
