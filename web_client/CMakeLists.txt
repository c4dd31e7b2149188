find_program(NODE node REQUIRED)
find_program(NPM npm REQUIRED)
find_program(CLANG clang REQUIRED) # with lld, for WebAssembly

add_custom_command(
  OUTPUT ${GENERATED}/packages.stamp
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/../deploy/npm-install ${CMAKE_CURRENT_SOURCE_DIR}
  COMMAND ${CMAKE_COMMAND} -E touch ${GENERATED}/packages.stamp
  DEPENDS package-lock.json
  VERBATIM)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS stream/* render/* player/* room/* touch/* page/* viewer/* control/*
     projector/* calibrate/* setup/* sensors/*)
file(GLOB compiled CONFIGURE_DEPENDS ../protocol/codec/* ../protocol/surface/* ../protocol/scan/*
     ../protocol/snapshots/guide.h)
add_custom_command(
  OUTPUT ${GENERATED}/pages.stamp
  COMMAND ${NODE} build.mjs ${GENERATED}/pages
  COMMAND ${CMAKE_COMMAND} -E touch ${GENERATED}/pages.stamp
  DEPENDS ${sources} ${compiled} build.mjs embed_programs.mjs ../deploy/notices.mjs ../protocol/tools/tools.json
          ${GENERATED}/packages.stamp
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  VERBATIM)
add_custom_target(web_client DEPENDS ${GENERATED}/pages.stamp)
