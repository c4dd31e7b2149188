file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/cli/main.c)
add_library(fieldcast_server STATIC ${sources})
use_packages(fieldcast_server libuv libwebsockets openssl liblo libqrencode avahi-client cminpack
             libavcodec libavutil)

pkg_check_modules(libnats QUIET IMPORTED_TARGET GLOBAL libnats)
if(libnats_FOUND)
  target_link_libraries(fieldcast_server PUBLIC PkgConfig::libnats)
  target_compile_definitions(fieldcast_server PRIVATE HAVE_NATS)
endif()
target_link_libraries(fieldcast_server PUBLIC fieldcast_sim)

file(GLOB_RECURSE show_files CONFIGURE_DEPENDS show/embedded/*)
embed_folder(fieldcast_server embedded_show ${CMAKE_CURRENT_SOURCE_DIR}/show/embedded ${show_files})
file(GLOB starter_files CONFIGURE_DEPENDS cli/starter/*)
embed_folder(fieldcast_server embedded_starter ${CMAKE_CURRENT_SOURCE_DIR}/cli/starter ${starter_files})
set(tools ${PROJECT_SOURCE_DIR}/protocol/tools)
embed_folder(fieldcast_server embedded_tools ${tools} ${tools}/tools.json)

add_executable(fieldcast cli/main.c)
target_link_libraries(fieldcast fieldcast_server)
target_compile_definitions(fieldcast PRIVATE FIELDCAST_VERSION="${PROJECT_VERSION}")
set_target_properties(fieldcast PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

add_subdirectory(${PROJECT_SOURCE_DIR}/web_client ${PROJECT_BINARY_DIR}/web_client)
add_dependencies(fieldcast_server web_client)
embed_folder(fieldcast_server embedded_pages ${GENERATED}/pages ${GENERATED}/pages.stamp)
