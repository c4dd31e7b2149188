file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(fieldcast_sim STATIC ${sources})
use_packages(fieldcast_sim egl cglm assimp stb libtiff-4 proj expat libwebp libjpeg libzip
             libavformat libavcodec libavutil libswscale pangocairo)
target_link_libraries(fieldcast_sim PUBLIC fieldcast_protocol cxsparse geotiff meshoptimizer ${CMAKE_DL_LIBS})

find_program(GLAD glad REQUIRED)
add_custom_command(
  OUTPUT ${GENERATED}/glad/src/gl.c ${GENERATED}/glad/include/glad/gl.h
  COMMAND ${GLAD} --quiet --reproducible --api gl:core=4.3 --extensions GL_ARB_robustness
          --out-path ${GENERATED}/glad c
  VERBATIM)
add_library(glad STATIC ${GENERATED}/glad/src/gl.c)
target_include_directories(glad SYSTEM PUBLIC ${GENERATED}/glad/include)
target_link_libraries(fieldcast_sim PUBLIC glad)

file(GLOB_RECURSE shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
embed_folder(fieldcast_sim embedded_shaders ${PROJECT_SOURCE_DIR}/shaders ${shaders})

file(GLOB residents CONFIGURE_DEPENDS sketches/residents/*)
embed_folder(fieldcast_sim embedded_residents ${CMAKE_CURRENT_SOURCE_DIR}/sketches/residents ${residents})

file(GLOB simulations CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */simulation.c)
list(TRANSFORM simulations REPLACE "/simulation.c" "")
list(REMOVE_ITEM simulations engine)
register_tables(fieldcast_sim simulation_types simulation_type simulation ${simulations})

file(GLOB shapes CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/shapes shapes/*_shape.c)
list(TRANSFORM shapes REPLACE "_shape.c" "")
register_tables(fieldcast_sim shape_types shape_type shape ${shapes})
