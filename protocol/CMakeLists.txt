file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(fieldcast_protocol STATIC ${sources})
use_packages(fieldcast_protocol libcjson libzstd libxxhash)
target_link_libraries(fieldcast_protocol PUBLIC m Threads::Threads)
if(NOT FIELDCAST_SANITIZE)
  target_compile_options(fieldcast_protocol PRIVATE -O3) # the codec's loops are for the vectoriser
endif()
set_source_files_properties(codec/residuals.c PROPERTIES COMPILE_OPTIONS -Wno-psabi) # all inlined
