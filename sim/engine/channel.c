#include "sim/engine/channel.h"

#include "protocol/support/memory.h"

#include <string.h>

static float *read_picture(const struct channel *channel) {
  uint32_t components = channel->format.components;
  float *values = allocate(channel->count, components * sizeof *values);
  glBindTexture(GL_TEXTURE_2D, *channel->texture);
  glGetTexImage(GL_TEXTURE_2D, 0, components == 4 ? GL_RGBA : GL_RGB, GL_FLOAT, values);
  return values;
}

void *channel_read(const struct channel *channel) {
  if (channel->prepare)
    channel->prepare(channel->context);
  if (channel->format.picture)
    return read_picture(channel);
  size_t size = sample_size(&channel->format), item = channel->format.components * size;
  size_t first = channel->first * size, stride = channel->stride * size;
  size_t span = channel->count ? (channel->count - 1) * stride + item : 0;
  char *values = allocate(span, 1);
  if (channel->memory)
    memcpy(values, (const char *)channel->memory + first, span);
  else
    gpu_read(channel->buffer, first, span, values);
  for (size_t i = 1; stride != item && i < channel->count; i++)
    memmove(values + i * item, values + i * stride, item);
  return values;
}
