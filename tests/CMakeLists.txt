set(RESLOT_PYTHON "" CACHE FILEPATH "A Python that has tests/requirements.txt; see tests/venv")
option(RESLOT_SANITIZED_UNIT_TESTS "Build the unit tests apart, with ASan and UBSan" OFF)
option(RESLOT_ONLY_UNIT_TESTS "Leave out all other tests" OFF)

pkg_check_modules(CMOCKA IMPORTED_TARGET cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "cmocka is not installed, so the tests are left out")
  return()
endif()
get_property(RESLOT_MODULES GLOBAL PROPERTY RESLOT_MODULES)

if(RESLOT_ONLY_UNIT_TESTS)
  add_subdirectory(simulator)
  add_subdirectory(unit)
  return()
endif()

# reslot_pytest(NAME ARGUMENT...) is a test that runs pytest with the built program and the harness.
function(reslot_pytest name)
  add_test(NAME ${name} COMMAND ${RESLOT_PYTHON} -B -m pytest -q -p no:cacheprovider ${ARGN})
  string(REGEX MATCH "^[^.]+" label ${name})
  set_tests_properties(${name} PROPERTIES LABELS ${label} ENVIRONMENT
    "RESLOT=$<TARGET_FILE:reslot>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/integration")
endfunction()
if(NOT RESLOT_PYTHON)
  message(STATUS "RESLOT_PYTHON is not set, so the tests in Python are left out")
endif()

# A long test has its seconds, roughly, as its COST, so that ctest starts it early. Tests that would
# crowd each other share a RESOURCE_LOCK: `compiler` for the cores, `three_brokers` for memory.
file(GLOB lists CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
foreach(list ${lists})
  get_filename_component(folder ${list} DIRECTORY)
  if(NOT (folder STREQUAL "unit" AND RESLOT_SANITIZED_UNIT_TESTS))
    add_subdirectory(${folder})
  endif()
endforeach()

# A second build of the project, inside this one, so that one ctest runs the unit tests with
# sanitizers and all the others on the optimised program.
if(RESLOT_SANITIZED_UNIT_TESTS)
  include(ExternalProject)
  set(sanitized ${PROJECT_BINARY_DIR}/sanitized)
  ExternalProject_Add(sanitized SOURCE_DIR ${PROJECT_SOURCE_DIR} BINARY_DIR ${sanitized}
    CMAKE_ARGS -DRESLOT_SANITIZE=ON -DRESLOT_ONLY_UNIT_TESTS=ON -DRESLOT_WERROR=${RESLOT_WERROR}
               -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}
               -DCMAKE_C_COMPILER_LAUNCHER=${CMAKE_C_COMPILER_LAUNCHER}
    BUILD_ALWAYS ON INSTALL_COMMAND "" USES_TERMINAL_BUILD ON)
  set(include_file ${CMAKE_CURRENT_BINARY_DIR}/sanitized.cmake)
  file(WRITE ${include_file} "subdirs(\"${sanitized}/tests\")\n")
  set_property(DIRECTORY APPEND PROPERTY TEST_INCLUDE_FILES ${include_file})
endif()
