# What `cmake --install` and the package hold. Building the target `reslot` is enough for both.
include(GNUInstallDirs)

set(data ${CMAKE_INSTALL_DATADIR}/reslot)
install(TARGETS reslot)
install(DIRECTORY samples mappings DESTINATION ${data})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/proto DESTINATION ${data} FILES_MATCHING PATTERN *.proto)
install(FILES prometheus/alerts.yml systemd/reslot.env DESTINATION ${data})
install(FILES ${PROJECT_SOURCE_DIR}/services/gateway/openapi.json DESTINATION ${data})
install(DIRECTORY systemd/ DESTINATION lib/systemd/system PATTERN reslot.env EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ TYPE DOC)

# Installs what `reslot manual` prints. The old file may be root's, so it is removed first.
function(install_manual format folder name)
  set(file ${CMAKE_CURRENT_BINARY_DIR}/manual.${format})
  install(CODE "
    file(REMOVE \"${file}\")
    execute_process(COMMAND \"$<TARGET_FILE:reslot>\" manual --format ${format}
                    OUTPUT_FILE \"${file}\" COMMAND_ERROR_IS_FATAL ANY)")
  install(FILES ${file} DESTINATION ${folder} RENAME ${name})
endfunction()
install_manual(man ${CMAKE_INSTALL_MANDIR}/man1 reslot.1)
install_manual(bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions reslot)

add_subdirectory(library)
add_subdirectory(package)
