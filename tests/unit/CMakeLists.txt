# Each FOLDER/test_NAME.c is a cmocka program, unit.FOLDER.NAME. The folder's other C files are
# helpers that its programs share.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.c)
if(NOT TARGET memory_redis)
  list(FILTER programs EXCLUDE REGEX "^pipeline/")
endif()
foreach(program ${programs})
  string(REGEX MATCH "^(.+)/test_(.+)\\.c$" matched ${program})
  set(folder ${CMAKE_MATCH_1})
  set(name ${CMAKE_MATCH_2})
  file(GLOB helpers CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "/test_[^/]+$")
  if(helpers AND NOT TARGET unit_${folder})
    add_library(unit_${folder} STATIC ${helpers})
    target_link_libraries(unit_${folder} PUBLIC ${RESLOT_MODULES} PkgConfig::CMOCKA)
  endif()
  add_executable(test_${folder}_${name} ${program})
  target_link_libraries(test_${folder}_${name} PRIVATE $<TARGET_NAME_IF_EXISTS:unit_${folder}>
                        ${RESLOT_MODULES} PkgConfig::CMOCKA)
  add_test(NAME unit.${folder}.${name} COMMAND test_${folder}_${name}
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(unit.${folder}.${name} PROPERTIES LABELS unit)
endforeach()

if(TARGET memory_redis)
  target_link_libraries(unit_pipeline PUBLIC memory_redis)
endif()

# These make the solver's allocations fail.
foreach(program test_solver_failures test_exact_failures)
  target_link_options(${program} PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc)
endforeach()
