add_library(bench_figures OBJECT figures.c timing.c)
target_link_libraries(bench_figures PUBLIC test_support)
file(GLOB peers CONFIGURE_DEPENDS *_peer.c)
add_library(bench_peers STATIC ${peers})
target_link_libraries(bench_peers PUBLIC test_support zfp)
set_source_files_properties(difference_peer.c PROPERTIES COMPILE_OPTIONS "-O3;-march=native")

# C++ is for Draco alone. The C flags that it does not know are left out.
enable_language(CXX)
add_library(bench_points_peer STATIC points_peer.cpp)
set_target_properties(bench_points_peer PROPERTIES COMPILE_OPTIONS "-Wall;-Wextra;-Werror")
target_link_libraries(bench_points_peer PRIVATE draco meshoptimizer zstd stdc++)

file(GLOB programs CONFIGURE_DEPENDS *_bench.c)
add_custom_target(benchmarks DEPENDS fieldcast)
foreach(source ${programs})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} bench_figures bench_peers)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  add_dependencies(benchmarks ${name})
endforeach()
target_link_libraries(particles_bench bench_points_peer)
set_target_properties(particles_bench PROPERTIES LINKER_LANGUAGE C)

# codec_bench.mjs builds this itself. This only tells clang-tidy how to read it.
add_library(encoding_timer OBJECT EXCLUDE_FROM_ALL encoding_timer.c)
target_link_libraries(encoding_timer fieldcast_protocol)
