# Only tsc reads these types, so the pages' bundle does not wait for them.
add_executable(print_param_types param_types.c)
target_link_libraries(print_param_types fieldcast_sim)
add_custom_command(
  OUTPUT ${GENERATED}/param_tables.d.ts
  COMMAND print_param_types > ${GENERATED}/param_tables.d.ts
  DEPENDS print_param_types
  VERBATIM)
add_custom_target(param_types ALL DEPENDS ${GENERATED}/param_tables.d.ts)
add_dependencies(plain_test_programs param_types)
