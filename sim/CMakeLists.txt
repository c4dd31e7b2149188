file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(fieldcast_sim STATIC ${sources})
use_packages(fieldcast_sim egl cglm assimp stb)
target_link_libraries(fieldcast_sim PUBLIC fieldcast_protocol ${CMAKE_DL_LIBS})
