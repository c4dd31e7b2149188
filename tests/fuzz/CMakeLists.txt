# A project of its own, because libFuzzer needs Clang. Only the parsers are compiled again, with
# coverage and sanitizers; all else that they name comes from the ordinary build's archives.
cmake_minimum_required(VERSION 3.22)
project(fieldcast_fuzz LANGUAGES C)
get_filename_component(root ../.. ABSOLUTE)

file(GLOB own CONFIGURE_DEPENDS *.c)
set(parsers
    protocol/snapshots/asset.c protocol/events/*.c protocol/snapshots/manifest.c protocol/snapshots/samples_copier.c
    protocol/snapshots/snapshot.c protocol/support/*.c
    protocol/snapshots/channel_format.c protocol/codec/decoder.c protocol/codec/frame.c
    protocol/codec/restore.c protocol/codec/video_frame.c protocol/snapshots/video_layout.c
    server/stream/hub/view.c
    server/cli/event_file.c server/stream/hub/admission.c server/stream/hub/client.c server/host/messages.c
    server/stream/hub/session.c server/stream/hub/trust.c server/stream/hub/numbering.c
    server/devices/osc_methods.c server/devices/osc_packet.c server/devices/osc_pattern.c
    server/sensors/augmenta.c server/sensors/lidar/*.c
    server/devices/tuio.c server/stream/nats/pieces.c server/stream/recording/format.c
    server/stream/relay/receiver.c server/room/correction.c server/show/room/*.c server/room/sync.c
    server/show/programme.c sim/params/reading.c server/show/scene_reader.c server/show/show.c
    sim/params/param.c sim/engine/scene_spec.c sim/params/formula.c sim/shapes/grammar.c
    sim/isf/*.c sim/shader/source.c sim/shader/words.c
    sim/import/lines.c sim/import/material_library.c sim/import/npy_header.c sim/import/ply_header.c
    sim/import/polygons.c sim/import/prepare_*.c sim/import/model_file.c sim/import/terrain*.c
    sim/import/dxf_drawing.c sim/import/gltf_*.c sim/import/*_3mf.c sim/import/materials.c
    server/power/pjlink_status.c
    sim/sketches/sketch.c sim/sketches/sketch_picture.c
    sim/import/part.c sim/import/texture.c sim/import/transform.c
    sim/import/image.c sim/import/volume.c)
list(TRANSFORM parsers PREPEND ${root}/)
file(GLOB parsers CONFIGURE_DEPENDS ${parsers})

add_executable(fuzz ${own} ${parsers})
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz PRIVATE -std=c11 -O1 -gline-tables-only -ffile-prefix-map=${root}/=
                       ${sanitizers})
# Following the comparisons at every pixel would make it many times slower.
set_source_files_properties(${root}/sim/sketches/sketch_picture.c PROPERTIES COMPILE_OPTIONS -fno-sanitize=fuzzer)
# Clang does not define GCC's name for the address sanitizer, by which pools are switched off.
target_compile_definitions(fuzz PRIVATE _GNU_SOURCE __SANITIZE_ADDRESS__=1)
target_include_directories(fuzz PRIVATE ${root} ${root}/build/generated/glad/include)
target_link_options(fuzz PRIVATE ${sanitizers} -fuse-ld=lld -Wl,--wrap=path_resolve,--wrap=reply_warning,--as-needed)

find_package(PkgConfig REQUIRED)
pkg_check_modules(libraries REQUIRED QUIET IMPORTED_TARGET libcjson libzstd libxxhash egl cglm assimp
                  stb libtiff-4 proj expat libwebp libjpeg libzip libuv openssl liblo cminpack
                  libavformat libavcodec libavutil libswscale pangocairo)
set(archives server/libfieldcast_server.a sim/libfieldcast_sim.a protocol/libfieldcast_protocol.a
    sim/libglad.a)
list(TRANSFORM archives PREPEND ${root}/build/)
target_link_libraries(fuzz ${archives} PkgConfig::libraries cxsparse geotiff meshoptimizer m)
