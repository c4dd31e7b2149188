#include "sim/gpu/kernel.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/gpu/shader.h"

#include <assert.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// The least that OpenGL 4.3 promises.
enum { GROUP_COUNT_LIMIT = 65535, BUFFER_BINDING_LIMIT = 8 };

struct uniform {
  char name[48];
  GLint location;
  GLenum type;
};

struct kernel {
  struct kernel *next;
  struct gpu *gpu;
  char name[64];
  struct bytes code; // tells a misspelt uniform from one that the compiler dropped
  GLuint program;
  GLint group_size[3];
  struct uniform *uniforms;
  GLint uniform_count;
};

static struct kernel *begin_kernel(struct gpu *gpu, const char *name, GLuint program) {
  struct kernel *kernel = allocate(1, sizeof *kernel);
  *kernel = (struct kernel){gpu->kernels, gpu, .group_size = {1, 1, 1}};
  gpu->kernels = kernel;
  text_copy(kernel->name, sizeof kernel->name, name);
  kernel->program = program;
  return kernel;
}

static bool add_shader(struct kernel *kernel, GLenum type, const char *path, const char *text,
                       const char *defines) {
  struct error *failure = &kernel->gpu->failure;
  size_t start = kernel->code.size;
  return !gpu_failed(kernel->gpu) && shader_expand(path, text, &kernel->code, failure) &&
         shader_attach(kernel->program, type, path, defines, (char *)kernel->code.data + start,
                       failure);
}

static void list_uniforms(struct kernel *kernel) {
  glGetProgramiv(kernel->program, GL_ACTIVE_UNIFORMS, &kernel->uniform_count);
  kernel->uniforms = allocate((size_t)kernel->uniform_count, sizeof *kernel->uniforms);
  for (GLint i = 0; i < kernel->uniform_count; i++) {
    struct uniform *uniform = &kernel->uniforms[i];
    GLint length;
    glGetActiveUniform(kernel->program, (GLuint)i, sizeof uniform->name, NULL, &length,
                       &uniform->type, uniform->name);
    uniform->location = glGetUniformLocation(kernel->program, uniform->name);
    uniform->name[strcspn(uniform->name, "[")] = 0;
  }
}

static bool link_kernel(struct kernel *kernel) {
  if (!shader_link(kernel->program, kernel->name, &kernel->gpu->failure))
    return false;
  list_uniforms(kernel);
  return true;
}

// Drivers finish compiling at the first dispatch. An empty one moves that from a tick to the load.
static void warm_up(struct kernel *kernel) {
  GLuint no_groups = gpu_buffer(kernel->gpu, 3 * sizeof(GLuint), NULL);
  glUseProgram(kernel->program);
  glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, no_groups);
  glDispatchComputeIndirect(0);
  glDeleteBuffers(1, &no_groups);
}

static struct kernel *build_compute(struct gpu *gpu, const char *path, const char *text,
                                    const char *defines) {
  struct kernel *kernel = begin_kernel(gpu, path, glCreateProgram());
  if (add_shader(kernel, GL_COMPUTE_SHADER, path, text, defines) && link_kernel(kernel)) {
    glGetProgramiv(kernel->program, GL_COMPUTE_WORK_GROUP_SIZE, kernel->group_size);
    warm_up(kernel);
  }
  return kernel;
}

struct kernel *kernel_load(struct gpu *gpu, const char *path, const char *defines) {
  return build_compute(gpu, path, NULL, defines);
}

struct kernel *kernel_from_text(struct gpu *gpu, const char *name, const char *text) {
  return build_compute(gpu, name, text, NULL);
}

struct kernel *kernel_from_program(struct gpu *gpu, const char *name, GLuint program) {
  struct kernel *kernel = begin_kernel(gpu, name, program);
  list_uniforms(kernel);
  glGetProgramiv(program, GL_COMPUTE_WORK_GROUP_SIZE, kernel->group_size);
  warm_up(kernel);
  return kernel;
}

void kernel_free(struct kernel *kernel) {
  if (!kernel)
    return;
  struct kernel **link = &kernel->gpu->kernels;
  while (*link != kernel)
    link = &(*link)->next;
  *link = kernel->next;
  kernel->next = NULL;
  glDeleteProgram(kernel->program);
  kernels_free(kernel);
}

struct kernel *kernel_load_raster(struct gpu *gpu, const char *vertex_path,
                                  const char *fragment_path, const char *defines) {
  struct kernel *kernel = begin_kernel(gpu, vertex_path, glCreateProgram());
  if (add_shader(kernel, GL_VERTEX_SHADER, vertex_path, NULL, defines) &&
      (!fragment_path || add_shader(kernel, GL_FRAGMENT_SHADER, fragment_path, NULL, defines)))
    link_kernel(kernel);
  return kernel;
}

void kernels_free(struct kernel *first) {
  for (struct kernel *next; first; first = next) {
    next = first->next;
    bytes_free(&first->code);
    free(first->uniforms);
    free(first);
  }
}

static void refuse_uniform(struct kernel *kernel, const char *name, const char *cause) {
  error_set(&kernel->gpu->failure, ERROR_GPU, "shader %s: uniform %s %s", kernel->name, name,
            cause);
}

static const struct uniform *find_uniform(struct kernel *kernel, const char *name) {
  if (gpu_failed(kernel->gpu))
    return NULL;
  for (GLint i = 0; i < kernel->uniform_count; i++)
    if (!strcmp(kernel->uniforms[i].name, name))
      return &kernel->uniforms[i];
  if (kernel->code.data && !strstr((char *)kernel->code.data, name))
    refuse_uniform(kernel, name, "does not exist");
  return NULL;
}

void kernel_set_values(struct kernel *kernel, const char *name, const double *values,
                       size_t count) {
  static const GLenum types[][4] = {
      {GL_FLOAT, GL_FLOAT_VEC2, GL_FLOAT_VEC3, GL_FLOAT_VEC4},
      {GL_INT, GL_INT_VEC2, GL_INT_VEC3, GL_INT_VEC4},
      {GL_UNSIGNED_INT, GL_UNSIGNED_INT_VEC2, GL_UNSIGNED_INT_VEC3, GL_UNSIGNED_INT_VEC4},
      {GL_BOOL, GL_BOOL_VEC2, GL_BOOL_VEC3, GL_BOOL_VEC4},
  };
  const struct uniform *uniform = find_uniform(kernel, name);
  if (!uniform)
    return;
  assert(count >= 1 && count <= 4);
  GLfloat floats[4];
  GLuint words[4];
  for (size_t i = 0; i < count; i++) {
    if (!(fabs(values[i]) <= FLT_MAX)) {
      refuse_uniform(kernel, name, "is not finite");
      return;
    }
    floats[i] = (GLfloat)values[i];
    words[i] = (GLuint)(int64_t)CLAMPED(values[i], INT32_MIN, UINT32_MAX);
  }
  const PFNGLPROGRAMUNIFORM1FVPROC set_floats[] = {glProgramUniform1fv, glProgramUniform2fv,
                                                   glProgramUniform3fv, glProgramUniform4fv};
  const PFNGLPROGRAMUNIFORM1IVPROC set_ints[] = {glProgramUniform1iv, glProgramUniform2iv,
                                                 glProgramUniform3iv, glProgramUniform4iv};
  const PFNGLPROGRAMUNIFORM1UIVPROC set_words[] = {glProgramUniform1uiv, glProgramUniform2uiv,
                                                   glProgramUniform3uiv, glProgramUniform4uiv};
  size_t last = count - 1;
  if (uniform->type == types[0][last])
    set_floats[last](kernel->program, uniform->location, 1, floats);
  else if (uniform->type == types[1][last])
    set_ints[last](kernel->program, uniform->location, 1, (GLint *)words);
  else if (uniform->type == types[2][last] || uniform->type == types[3][last])
    set_words[last](kernel->program, uniform->location, 1, words);
  else
    refuse_uniform(kernel, name, "takes another number of values");
}

void kernel_set_floats(struct kernel *kernel, const char *name, const float *values, int count) {
  const struct uniform *uniform = find_uniform(kernel, name);
  if (!uniform || !count)
    return;
  GLuint program = kernel->program;
  switch (uniform->type) {
  case GL_FLOAT:
    glProgramUniform1fv(program, uniform->location, count, values);
    break;
  case GL_FLOAT_VEC2:
    glProgramUniform2fv(program, uniform->location, count, values);
    break;
  case GL_FLOAT_VEC3:
    glProgramUniform3fv(program, uniform->location, count, values);
    break;
  case GL_FLOAT_VEC4:
    glProgramUniform4fv(program, uniform->location, count, values);
    break;
  case GL_FLOAT_MAT3:
    glProgramUniformMatrix3fv(program, uniform->location, count, GL_FALSE, values);
    break;
  case GL_FLOAT_MAT4:
    glProgramUniformMatrix4fv(program, uniform->location, count, GL_FALSE, values);
    break;
  default:
    refuse_uniform(kernel, name, "does not take floats");
  }
}

bool kernel_use(struct kernel *kernel, const GLuint *buffers, size_t buffer_count) {
  assert(buffer_count <= BUFFER_BINDING_LIMIT);
  if (gpu_failed(kernel->gpu))
    return false;
  glUseProgram(kernel->program);
  for (size_t i = 0; i < buffer_count; i++)
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, (GLuint)i, buffers[i]);
  return true;
}

static uint32_t divide_up(size_t count, size_t size) {
  return (uint32_t)((count + size - 1) / size);
}

static void dispatch(struct kernel *kernel, uint32_t x, uint32_t y, uint32_t z,
                     const GLuint *buffers, size_t buffer_count) {
  assert(LARGER(x, LARGER(y, z)) <= GROUP_COUNT_LIMIT);
  if (!x || !y || !z || !kernel_use(kernel, buffers, buffer_count))
    return;
  glDispatchCompute(x, y, z);
  // Whatever comes next may read the result, as storage, an image, a texture or a copy's code.
  glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

void kernel_run(struct kernel *kernel, size_t count, const GLuint *buffers, size_t buffer_count) {
  uint32_t groups = divide_up(count, (size_t)kernel->group_size[0]);
  uint32_t rows = LARGER(divide_up(groups, GROUP_COUNT_LIMIT), 1);
  kernel_set(kernel, "invocation_count", (double)count);
  dispatch(kernel, divide_up(groups, rows), rows, 1, buffers, buffer_count);
}

void kernel_run_grid(struct kernel *kernel, uint32_t x, uint32_t y, uint32_t z,
                     const GLuint *buffers, size_t buffer_count) {
  const GLint *size = kernel->group_size;
  dispatch(kernel, divide_up(x, (size_t)size[0]), divide_up(y, (size_t)size[1]),
           divide_up(z, (size_t)size[2]), buffers, buffer_count);
}
