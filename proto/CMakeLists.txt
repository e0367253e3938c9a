pkg_check_modules(PROTOBUF_C REQUIRED IMPORTED_TARGET GLOBAL libprotobuf-c)
find_program(PROTOC_C protoc-c REQUIRED)

set(generated ${PROJECT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated})
file(GLOB schemas CONFIGURE_DEPENDS *.proto)
foreach(schema ${schemas})
  get_filename_component(name ${schema} NAME_WE)
  list(APPEND outputs ${generated}/${name}.pb-c.c ${generated}/${name}.pb-c.h)
endforeach()
add_custom_command(OUTPUT ${outputs} DEPENDS ${schemas} VERBATIM
  COMMAND ${PROTOC_C} --c_out=${generated} -I${CMAKE_CURRENT_SOURCE_DIR} ${schemas})

add_library(reslot_proto STATIC ${outputs})
target_compile_options(reslot_proto PRIVATE -w)
target_include_directories(reslot_proto SYSTEM PUBLIC ${generated})
target_link_libraries(reslot_proto PUBLIC PkgConfig::PROTOBUF_C)
