# The tools are modules, so that unit tests can link them without the program.
reslot_add_folders()

# Each commands/NAME.c defines `command_NAME`; the table that main.c searches is made from them.
file(GLOB commands CONFIGURE_DEPENDS commands/*.c)
foreach(command ${commands})
  get_filename_component(name ${command} NAME_WE)
  string(APPEND declarations "extern const struct command command_${name};\n")
  string(APPEND entries "&command_${name}, ")
endforeach()
set(table ${PROJECT_BINARY_DIR}/generated/commands.c)
file(CONFIGURE OUTPUT ${table} CONTENT "#include \"services/cli/command.h\"
${declarations}const struct command *const commands[] = {${entries}NULL};\n")

file(GLOB sources CONFIGURE_DEPENDS *.c commands/*.c manual/*.c shared/*.c)
add_executable(reslot ${sources} ${table})
reslot_embed(reslot manual_completion_script manual/completion.bash)
set_target_properties(reslot PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
get_property(modules GLOBAL PROPERTY RESLOT_MODULES)
target_link_libraries(reslot PRIVATE ${modules} reslot_proto)
target_link_libraries(reslot PRIVATE reslot_allocator)
