#include "sim/gpu/gpu.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "sim/gpu/kernel.h"
#include "sim/gpu/staging.h"

#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

static void GLAD_API_PTR end_on_complaint(GLenum source, GLenum type, GLuint id, GLenum severity,
                                          GLsizei length, const GLchar *message, const void *user) {
  (void)id, (void)length, (void)user;
  // The compiler's messages reach the user through the failed build of the kernel.
  if (severity == GL_DEBUG_SEVERITY_NOTIFICATION || type == GL_DEBUG_TYPE_PERFORMANCE ||
      (type == GL_DEBUG_TYPE_OTHER && severity == GL_DEBUG_SEVERITY_LOW) ||
      (source == GL_DEBUG_SOURCE_SHADER_COMPILER && type == GL_DEBUG_TYPE_ERROR))
    return;
  log_error("OpenGL debug output: %s", message);
  abort();
}

static EGLContext create_context(EGLDisplay display, bool debug, bool report_resets) {
  const EGLint attributes[][2] = {
      {EGL_CONTEXT_MAJOR_VERSION, 4},
      {EGL_CONTEXT_MINOR_VERSION, 3},
      {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT},
      {EGL_CONTEXT_OPENGL_DEBUG, debug},
      {report_resets ? EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY : EGL_NONE,
       EGL_LOSE_CONTEXT_ON_RESET},
      {EGL_NONE},
  };
  const EGLint needs[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                          EGL_NONE};
  EGLConfig config = EGL_NO_CONFIG_KHR;
  EGLint count;
  eglChooseConfig(display, needs, &config, 1, &count);
  return eglCreateContext(display, config, EGL_NO_CONTEXT, (const EGLint *)attributes);
}

// The addresses are the same for every context, and other threads may be calling through them.
static void load_functions(void) {
  gladLoadGL(eglGetProcAddress);
}

bool gpu_open(struct gpu *gpu, const struct gpu_device *device, struct error *error) {
  static pthread_once_t loaded = PTHREAD_ONCE_INIT;
  const char *debug_setting = getenv("FIELDCAST_GL_DEBUG");
  bool debug = debug_setting && !strcmp(debug_setting, "1");
  *gpu = (struct gpu){.device = device};
  eglBindAPI(EGL_OPENGL_API);
  gpu->context = create_context(device->display, debug, true);
  gpu->reports_resets = gpu->context != NULL;
  if (!gpu->context)
    gpu->context = create_context(device->display, debug, false);
  if (!gpu->context)
    return REFUSE(error, ERROR_GPU, "no OpenGL 4.3 context (EGL error 0x%x)", eglGetError());
  gpu_enter(gpu);
  if (gpu_failed(gpu)) {
    *error = gpu->failure;
    gpu_close(gpu);
    return false;
  }
  pthread_once(&loaded, load_functions);
  if (debug) {
    glEnable(GL_DEBUG_OUTPUT_SYNCHRONOUS);
    glDebugMessageControl(GL_DONT_CARE, GL_DONT_CARE, GL_DONT_CARE, 0, NULL, GL_TRUE);
    glDebugMessageCallback(end_on_complaint, NULL);
  }
  GLint64 limit = 0;
  glGetInteger64v(GL_MAX_SHADER_STORAGE_BLOCK_SIZE, &limit);
  gpu->buffer_limit = (size_t)SMALLER(limit, INT32_MAX);
  return true;
}

void gpu_close(struct gpu *gpu) {
  if (!gpu->context)
    return;
  kernels_free(gpu->kernels);
  if (eglGetCurrentContext() == gpu->context)
    gpu_leave(gpu);
  eglDestroyContext(gpu->device->display, gpu->context);
  *gpu = (struct gpu){0};
}

void gpu_enter(struct gpu *gpu) {
  eglBindAPI(EGL_OPENGL_API);
  if (!eglMakeCurrent(gpu->device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, gpu->context))
    error_set(&gpu->failure, ERROR_GPU, "the OpenGL context cannot be used (EGL error 0x%x)",
              eglGetError());
}

bool gpu_is_current(const struct gpu *gpu) {
  return gpu->context == eglGetCurrentContext();
}

void gpu_leave(struct gpu *gpu) {
  eglMakeCurrent(gpu->device->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglReleaseThread();
}

bool gpu_check(struct gpu *gpu, struct error *error) {
  if (!gpu_failed(gpu)) {
    GLenum code = glGetError();
    if (gpu->reports_resets && glGetGraphicsResetStatusARB && glGetGraphicsResetStatusARB())
      error_set(&gpu->failure, ERROR_GPU, "the graphics device was reset");
    else if (code == GL_OUT_OF_MEMORY)
      error_set(&gpu->failure, ERROR_TOO_LARGE, "the graphics device is out of memory");
    else if (code != GL_NO_ERROR)
      error_set(&gpu->failure, ERROR_GPU, "OpenGL error 0x%x", code);
  }
  if (gpu_failed(gpu))
    *error = gpu->failure;
  return !gpu_failed(gpu);
}

void gpu_wait(struct gpu *gpu) {
  ASSERT_CURRENT(gpu);
  if (!gpu_failed(gpu))
    glFinish();
}

GLuint gpu_buffer(struct gpu *gpu, size_t size, const void *data) {
  ASSERT_CURRENT(gpu);
  if (size > gpu->buffer_limit && !gpu_failed(gpu))
    error_set(&gpu->failure, ERROR_TOO_LARGE,
              "it needs a buffer of %.0f MB, and this device's limit is %.0f MB",
              (double)size / 1e6, (double)gpu->buffer_limit / 1e6);
  if (gpu_failed(gpu))
    return 0;
  GLuint buffer;
  glGenBuffers(1, &buffer);
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
  glBufferData(GL_COPY_WRITE_BUFFER, (GLsizeiptr)LARGER((size + 3) / 4 * 4, 16), NULL,
               GL_DYNAMIC_COPY);
  gpu_clear(buffer);
  if (data)
    gpu_write(buffer, 0, size, data);
  return buffer;
}

void gpu_write(GLuint buffer, size_t offset, size_t size, const void *data) {
  if (!buffer || !size)
    return;
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
  glBufferSubData(GL_COPY_WRITE_BUFFER, (GLintptr)offset, (GLsizeiptr)size, data);
}

void gpu_clear(GLuint buffer) {
  if (!buffer)
    return;
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
  glClearBufferData(GL_COPY_WRITE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
}

void gpu_copy(GLuint from, GLuint to, size_t size) {
  if (!from || !to || !size)
    return;
  glBindBuffer(GL_COPY_READ_BUFFER, from);
  glBindBuffer(GL_COPY_WRITE_BUFFER, to);
  glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, 0, 0, (GLsizeiptr)size);
}

void gpu_read(GLuint buffer, size_t offset, size_t size, void *out) {
  struct staging staging = {0};
  staging_add(&staging, buffer, offset, size);
  staging_take(&staging, size, out);
  glDeleteBuffers(1, &staging.buffer);
}

GLuint gpu_texture(struct gpu *gpu, GLenum format, int width, int height, GLenum filter) {
  ASSERT_CURRENT(gpu);
  GLint limit = 0;
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &limit);
  if (LARGER(width, height) > limit && !gpu_failed(gpu))
    error_set(&gpu->failure, ERROR_TOO_LARGE,
              "it needs a texture of %d by %d, and this device's limit is %d a side", width, height,
              limit);
  if (gpu_failed(gpu))
    return 0;
  GLuint texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexStorage2D(GL_TEXTURE_2D, 1, format, width, height);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, (GLint)filter);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, (GLint)filter);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  return texture;
}
