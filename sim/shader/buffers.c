#include "sim/shader/buffers.h"

#include "protocol/support/text.h"

#include <string.h>

enum { SIDE_LIMIT = 16384 }; // the least that OpenGL 4.3 promises
#define BYTE_LIMIT 4e9

struct target target_create(struct gpu *gpu, GLenum format, const int size[2], bool wraps) {
  struct target target = {
      gpu_texture(gpu, format, size[0], size[1], GL_LINEAR), 0, {size[0], size[1]}};
  if (!target.texture)
    return target;
  if (wraps)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  glGenFramebuffers(1, &target.framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, target.texture, 0);
  target_clear(&target);
  return target;
}

void target_clear(const struct target *target) {
  if (!target->framebuffer)
    return;
  glBindFramebuffer(GL_FRAMEBUFFER, target->framebuffer);
  glClearBufferfv(GL_COLOR, 0, (const GLfloat[4]){0});
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

void target_copy(const struct target *from, const struct target *to) {
  if (!from->framebuffer || !to->framebuffer)
    return;
  glBindFramebuffer(GL_READ_FRAMEBUFFER, from->framebuffer);
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, to->framebuffer);
  bool alike = !memcmp(from->size, to->size, sizeof to->size);
  glBlitFramebuffer(0, 0, from->size[0], from->size[1], 0, 0, to->size[0], to->size[1],
                    GL_COLOR_BUFFER_BIT, alike ? GL_NEAREST : GL_LINEAR);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void free_buffer(struct buffer *buffer) {
  glDeleteFramebuffers(2, (GLuint[]){buffer->front.framebuffer, buffer->back.framebuffer});
  glDeleteTextures(2, (GLuint[]){buffer->front.texture, buffer->back.texture});
}

// Returns the bytes that they take.
static double find_sizes(const struct isf_file *file, const void *values,
                         const struct picture *picture, int sizes[ISF_IMAGE_LIMIT][2]) {
  const struct isf_header *header = &file->header;
  double variables[2 + ISF_INPUT_LIMIT] = {picture->columns, picture->rows}, bytes = 0;
  for (int i = 0; i < header->input_count; i++) {
    double numbers[4] = {0};
    isf_input_numbers(file, i, values, numbers);
    variables[2 + i] = numbers[0];
  }
  for (int i = 0; i < header->buffer_count; i++) {
    isf_buffer_size(&header->buffers[i], variables, SIDE_LIMIT, sizes[i]);
    bytes += 2.0 * sizes[i][0] * sizes[i][1] * (header->buffers[i].is_float ? 16 : 4);
  }
  return bytes;
}

bool buffers_check(const struct isf_file *file, const void *values, const struct picture *picture,
                   struct error *error) {
  int sizes[ISF_IMAGE_LIMIT][2];
  double bytes = find_sizes(file, values, picture, sizes);
  return bytes <= BYTE_LIMIT ||
         REFUSE(error, ERROR_TOO_LARGE,
                "%s:%d: its buffers would take %.1f GB, and the limit is %.0f", file->main.path,
                file->header.buffers[0].line, bytes / 1e9, BYTE_LIMIT / 1e9);
}

// One of the picture's shape goes round the room as the picture does. Others hold tables of
// numbers.
static struct buffer create_buffer(const struct isf_buffer *wanted, const int size[2],
                                   const struct picture *picture) {
  double rows = (double)size[0] * picture->rows / picture->columns;
  bool wraps = picture->layout.wraps && size[1] > 1 && fabs(rows - size[1]) <= 1;
  GLenum format = wanted->is_float ? GL_RGBA32F : GL_RGBA8;
  struct gpu *gpu = picture->simulation->gpu;
  struct buffer buffer = {"", target_create(gpu, format, size, wraps),
                          target_create(gpu, format, size, wraps), wanted->persistent,
                          wanted->is_float};
  text_copy(buffer.name, sizeof buffer.name, wanted->name);
  return buffer;
}

static struct buffer *find_alike(struct buffers *buffers, const struct isf_buffer *wanted,
                                 const int size[2]) {
  for (struct buffer *buffer = buffers->items; buffer < buffers->items + buffers->count; buffer++)
    if (buffer->persistent && wanted->persistent && !strcmp(buffer->name, wanted->name) &&
        !memcmp(buffer->front.size, size, sizeof buffer->front.size))
      return buffer;
  return NULL;
}

bool buffers_replace(struct buffers *buffers, const struct isf_file *file, const void *values,
                     const struct picture *picture) {
  struct buffers former = *buffers;
  int sizes[ISF_IMAGE_LIMIT][2];
  bool any_persistent = false, any_kept = false;
  find_sizes(file, values, picture, sizes);
  buffers->count = file->header.buffer_count;
  for (int i = 0; i < buffers->count; i++) {
    const struct isf_buffer *wanted = &file->header.buffers[i];
    struct buffer *kept = find_alike(&former, wanted, sizes[i]);
    any_persistent |= wanted->persistent;
    any_kept |= kept != NULL;
    if (kept && kept->is_float == wanted->is_float) {
      buffers->items[i] = *kept;
      *kept = (struct buffer){0};
      continue;
    }
    buffers->items[i] = create_buffer(wanted, sizes[i], picture);
    if (kept)
      target_copy(&kept->front, &buffers->items[i].front);
  }
  for (int i = 0; i < former.count; i++)
    free_buffer(&former.items[i]);
  return any_persistent && !any_kept;
}

void buffers_resize(struct buffers *buffers, const struct isf_file *file, const void *values,
                    const struct picture *picture) {
  int sizes[ISF_IMAGE_LIMIT][2];
  assert(buffers->count == file->header.buffer_count);
  if (find_sizes(file, values, picture, sizes) > BYTE_LIMIT)
    return;
  for (int i = 0; i < file->header.buffer_count; i++) {
    struct buffer *buffer = &buffers->items[i];
    if (!memcmp(buffer->front.size, sizes[i], sizeof sizes[i]))
      continue;
    struct buffer resized = create_buffer(&file->header.buffers[i], sizes[i], picture);
    if (buffer->persistent)
      target_copy(&buffer->front, &resized.front);
    free_buffer(buffer);
    *buffer = resized;
  }
}

void buffers_clear(struct buffers *buffers) {
  for (int i = 0; i < buffers->count; i++)
    if (buffers->items[i].persistent)
      target_clear(&buffers->items[i].front);
}

void buffer_turn(struct buffer *buffer) {
  struct target drawn = buffer->back;
  buffer->back = buffer->front;
  buffer->front = drawn;
  buffer->draws++;
}

void buffers_begin_frame(struct buffers *buffers) {
  for (struct buffer *buffer = buffers->items; buffer < buffers->items + buffers->count; buffer++) {
    if (!buffer->persistent && buffer->draws == 1) // its back has never been drawn into
      buffer_turn(buffer);
    else if (!buffer->persistent && buffer->draws)
      target_clear(&buffer->front);
    buffer->draws = 0;
  }
}
