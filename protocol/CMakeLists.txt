file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(fieldcast_protocol STATIC ${sources})
use_packages(fieldcast_protocol libcjson libzstd libxxhash)
target_link_libraries(fieldcast_protocol PUBLIC m Threads::Threads)
# The codec's loops are written for the vectoriser.
target_compile_options(fieldcast_protocol PRIVATE $<$<NOT:$<BOOL:${FIELDCAST_SANITIZE}>>:-O3>)
