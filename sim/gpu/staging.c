#include "sim/gpu/staging.h"

#include "sim/gpu/gpu.h"

#include <assert.h>
#include <string.h>

static void grow(struct staging *staging, size_t size) {
  GLuint old = staging->buffer;
  staging->capacity = old ? size + size / 2 : size;
  glGenBuffers(1, &staging->buffer);
  glBindBuffer(GL_COPY_WRITE_BUFFER, staging->buffer);
  glBufferData(GL_COPY_WRITE_BUFFER, (GLsizeiptr)staging->capacity, NULL, GL_STREAM_READ);
  gpu_copy(old, staging->buffer, staging->size);
  glDeleteBuffers(1, &old);
}

void staging_add(struct staging *staging, GLuint buffer, size_t offset, size_t size) {
  if (!buffer || !size)
    return;
  if (staging->size + size > staging->capacity)
    grow(staging, staging->size + size);
  glBindBuffer(GL_COPY_READ_BUFFER, buffer);
  glBindBuffer(GL_COPY_WRITE_BUFFER, staging->buffer);
  glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, (GLintptr)offset,
                      (GLintptr)staging->size, (GLsizeiptr)size);
  staging->size += size;
}

void staging_take(struct staging *staging, size_t size, void *out) {
  assert(staging->size <= size);
  if (staging->size) {
    glBindBuffer(GL_COPY_READ_BUFFER, staging->buffer);
    glGetBufferSubData(GL_COPY_READ_BUFFER, 0, (GLsizeiptr)staging->size, out);
  }
  if (size > staging->size)
    memset((char *)out + staging->size, 0, size - staging->size);
  staging->size = 0;
}
