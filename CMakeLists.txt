cmake_minimum_required(VERSION 3.22)
project(fieldcast VERSION 0.1.0 LANGUAGES C)

option(FIELDCAST_TESTS "Build the tests and benchmarks, with warnings as errors" OFF)
set(FIELDCAST_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_FLAGS_RELEASE "-O2 -g1") # assertions stay on
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -Wno-format-nonliteral -Wvla
                    -Wstrict-prototypes -Wno-missing-field-initializers -fno-math-errno
                    -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Messages are cut to fit on purpose, and cglm's array parameters trip the bounds guesses.
  add_compile_options(-Wno-format-truncation -Wno-stringop-overflow -Wno-stringop-overread)
endif()
if(FIELDCAST_TESTS)
  add_compile_options(-Werror)
endif()
if(FIELDCAST_TESTS OR FIELDCAST_SANITIZE)
  add_compile_definitions(FIELDCAST_CHECKS)
  add_link_options(-fuse-ld=lld) # each test is a program, and the usual linker takes a second for one
endif()
if(FIELDCAST_SANITIZE)
  set(CMAKE_C_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=${FIELDCAST_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${FIELDCAST_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
set(GENERATED ${PROJECT_BINARY_DIR}/generated)
include(deploy/cmake/helpers.cmake)

add_subdirectory(protocol)
add_subdirectory(sim)
add_subdirectory(server)
include(deploy/cmake/package.cmake)
if(FIELDCAST_TESTS)
  enable_testing()
  add_subdirectory(tests)
  # tests/fuzz/run builds these with Clang. This only tells clang-tidy how to read them.
  file(GLOB fuzz_sources CONFIGURE_DEPENDS tests/fuzz/*.c)
  add_library(fuzz_targets OBJECT EXCLUDE_FROM_ALL ${fuzz_sources})
  target_link_libraries(fuzz_targets fieldcast_server)
endif()

# These headers take longer to read than most files take to compile. The plain build goes without,
# because clang-tidy reads its commands, and so that it notices a missing include.
if(FIELDCAST_SANITIZE)
  target_precompile_headers(fieldcast_sim PRIVATE <cglm/cglm.h> <glad/gl.h>)
endif()
