# libreslot: the objects of common/solver, merged into one in which only reslot_* is global, so that
# neither the shared nor the static library can clash with a program's own names.
include(CMakePackageConfigHelpers)

set(objects $<TARGET_OBJECTS:reslot_solver>)
set(merged ${CMAKE_CURRENT_BINARY_DIR}/reslot.o)
add_custom_command(OUTPUT ${merged} DEPENDS reslot_solver ${objects} VERBATIM COMMAND_EXPAND_LISTS
  COMMAND ${CMAKE_LINKER} -r -o ${merged} ${objects}
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=reslot_* ${merged})
add_custom_target(libreslot_object DEPENDS ${merged})

add_library(libreslot SHARED ${merged})
add_library(libreslot_static STATIC ${merged})
# Raise SOVERSION when a change to reslot.h breaks programs that are already built.
set_target_properties(libreslot PROPERTIES EXPORT_NAME reslot VERSION ${PROJECT_VERSION}
                      SOVERSION 0)
set_target_properties(libreslot_static PROPERTIES EXPORT_NAME static)
foreach(library libreslot libreslot_static)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME reslot LINKER_LANGUAGE C)
  add_dependencies(${library} libreslot_object)
  add_dependencies(reslot ${library})
endforeach()

install(TARGETS libreslot libreslot_static EXPORT reslot
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${PROJECT_SOURCE_DIR}/common/solver/reslot.h TYPE INCLUDE)

set(package ${CMAKE_INSTALL_LIBDIR}/cmake/reslot)
install(EXPORT reslot NAMESPACE reslot:: FILE reslot-config.cmake DESTINATION ${package})
# Releases only add to reslot.h, so a program that asks for an earlier one can use this.
write_basic_package_version_file(reslot-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/reslot-config-version.cmake DESTINATION ${package})

# Its paths are relative, so they are right under any `cmake --install --prefix`.
file(RELATIVE_PATH lib_to_include ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(reslot.pc.in reslot.pc @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/reslot.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
