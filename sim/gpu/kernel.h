// Shader programs, their uniforms, and running them. The context owns them. A kernel is never NULL:
// one that fails to build fails its context and does nothing.
#pragma once

#include "sim/gpu/gpu.h"

#include <stdint.h>

struct kernel;

// `path` is under shaders/. `defines` is NULL or lines such as "#define AXES 3".
struct kernel *kernel_load(struct gpu *gpu, const char *path, const char *defines);

// A compute shader that is not embedded. `name` is for messages.
struct kernel *kernel_from_text(struct gpu *gpu, const char *name, const char *text);

// Takes over a linked compute program of a user's. Uniforms that it does not have are passed over.
struct kernel *kernel_from_program(struct gpu *gpu, const char *name, GLuint program);

// For one that is replaced while its context lives on. Takes NULL.
void kernel_free(struct kernel *kernel);

// For drawing: call kernel_use(), then OpenGL itself. `fragment_path` may be NULL.
struct kernel *kernel_load_raster(struct gpu *gpu, const char *vertex_path,
                                  const char *fragment_path, const char *defines);

// Sets a float, int, uint or bool uniform, or a vector of them. Values are kept between runs. A
// name that the code lacks, the wrong number of values, or a NaN or infinity fails the context.
#define kernel_set(kernel, name, ...)                            \
  kernel_set_values(kernel, name, (const double[]){__VA_ARGS__}, \
                    sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
void kernel_set_values(struct kernel *kernel, const char *name, const double *values, size_t count);

// Sets `count` items of a float, vec2, vec3, vec4, mat3 or mat4 uniform or array.
void kernel_set_floats(struct kernel *kernel, const char *name, const float *values, int count);

// Each of these binds its buffers to bindings 0, 1, ... and ends with a barrier.
#define BUFFERS(...) \
  (const GLuint[]){__VA_ARGS__}, sizeof((const GLuint[]){__VA_ARGS__}) / sizeof(GLuint)
#define NO_BUFFERS NULL, 0

// Runs at least `count` invocations of a shader that includes lib/invocation.glsl.
void kernel_run(struct kernel *kernel, size_t count, const GLuint *buffers, size_t buffer_count);

// Runs enough work groups to cover x by y by z invocations. The shader must skip the surplus.
void kernel_run_grid(struct kernel *kernel, uint32_t x, uint32_t y, uint32_t z,
                     const GLuint *buffers, size_t buffer_count);

// Binds the program and the buffers. False if the context has failed.
bool kernel_use(struct kernel *kernel, const GLuint *buffers, size_t buffer_count);

void kernels_free(struct kernel *first);
