# The guide's simulation, built as if it were the only one in sim/ and shaders/. Its own registry and
# shader table come before the library's, which are then not linked.
set(GENERATED ${CMAKE_CURRENT_BINARY_DIR})
file(GLOB shared_shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/lib/invocation.glsl)
configure_file(${shared_shaders} shaders/lib/invocation.glsl COPYONLY)
configure_file(step.comp shaders/heat/step.comp COPYONLY)

add_executable(heat_test heat_test.c simulation.c)
register_tables(heat_test simulation_types simulation_type simulation heat)
embed_folder(heat_test embedded_shaders ${GENERATED}/shaders ${shared_shaders} step.comp)
target_link_libraries(heat_test test_main)
add_dependencies(test_programs heat_test)
add_test(NAME heat_test COMMAND heat_test)
