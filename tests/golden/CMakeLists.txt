# The C side. tests/integration/test_clients.py holds Java and Python to the same messages.
add_executable(test_golden test_golden.c)
target_link_libraries(test_golden PRIVATE reslot_wire PkgConfig::CMOCKA)
add_test(NAME golden COMMAND test_golden WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(golden PROPERTIES LABELS unit)
