# use_packages(TARGET PKG_CONFIG_NAME...)
function(use_packages target)
  foreach(package ${ARGN})
    pkg_check_modules(${package} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${package})
    target_link_libraries(${target} PUBLIC PkgConfig::${package})
  endforeach()
endfunction()

# embed_folder(TARGET SYMBOL FOLDER DEPENDENCY...): a table of struct embedded_file.
function(embed_folder target symbol folder)
  set(script ${PROJECT_SOURCE_DIR}/deploy/cmake/embed.cmake)
  add_custom_command(
    OUTPUT ${GENERATED}/${symbol}.c
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DFOLDER=${folder}
            -DOUTPUT=${GENERATED}/${symbol}.c -P ${script}
    DEPENDS ${script} ${ARGN}
    VERBATIM)
  target_sources(${target} PRIVATE ${GENERATED}/${symbol}.c)
endfunction()

# register_tables(TARGET LIST TYPE SUFFIX NAME...): a NULL-ended LIST of each NAME_SUFFIX.
function(register_tables target list type suffix)
  set(declarations "")
  set(rows "")
  foreach(name ${ARGN})
    string(APPEND declarations "extern const struct ${type} ${name}_${suffix};\n")
    string(APPEND rows "&${name}_${suffix}, ")
  endforeach()
  file(CONFIGURE OUTPUT ${GENERATED}/${list}.c
       CONTENT "struct ${type};\n${declarations}const struct ${type} *const ${list}[] = {${rows}0};\n")
  target_sources(${target} PRIVATE ${GENERATED}/${list}.c)
endfunction()
