# reslot_module(NAME [LIBRARY...]) builds every C file below the current folder as reslot_NAME.
function(reslot_module name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
  add_library(reslot_${name} STATIC ${sources})
  target_include_directories(reslot_${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(reslot_${name} PUBLIC ${ARGN})
  set_property(GLOBAL APPEND PROPERTY RESLOT_MODULES reslot_${name})
endfunction()

# reslot_embed(TARGET SYMBOL FILE...) gives TARGET `const char SYMBOL[]`: the files' bytes, one
# after the other, and a NUL.
function(reslot_embed target symbol)
  foreach(file ${ARGN})
    get_filename_component(input ${file} ABSOLUTE)
    list(APPEND inputs ${input})
  endforeach()
  set(output ${PROJECT_BINARY_DIR}/embedded/${symbol}.c)
  set(script ${PROJECT_SOURCE_DIR}/deploy/cmake/embed.cmake)
  add_custom_command(OUTPUT ${output} DEPENDS ${inputs} ${script} VERBATIM
    COMMAND ${CMAKE_COMMAND} "-DINPUTS=${inputs}" -DOUTPUT=${output} -DSYMBOL=${symbol} -P ${script})
  target_sources(${target} PRIVATE ${output})
endfunction()

# Adds every folder below the current one that has a CMakeLists.txt.
function(reslot_add_folders)
  file(GLOB lists CONFIGURE_DEPENDS */CMakeLists.txt)
  foreach(list ${lists})
    get_filename_component(folder ${list} DIRECTORY)
    add_subdirectory(${folder})
  endforeach()
endfunction()
