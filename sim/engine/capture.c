#include "sim/engine/capture.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/shared.h"

#include <assert.h>
#include <string.h>

#define MOST_STEPS 0x1p30

void capture_init(struct capture *capture, struct scene *scene) {
  memset(capture, 0, sizeof *capture);
  capture->scene = scene;
  capture->quantise = kernel_load(&scene->gpu, "engine/quantise.comp", NULL);
  capture->faults = gpu_buffer(&scene->gpu, CHANNEL_LIMIT * sizeof(GLuint), NULL);
  for (int i = 0, streamed = 0; i < scene->channel_count; i++) {
    scene->channels[i].changed = true;
    if (channel_is_streamed(&scene->channels[i]))
      capture->channels[streamed++] = &scene->channels[i];
  }
  picture_kernels_init(&capture->pictures.kernels, scene, capture->channels, capture->faults);
}

void capture_free(struct capture *capture) {
  picture_capture_free(&capture->pictures);
  for (int i = 0; i < CAPTURE_DEPTH; i++)
    shared_release(capture->slots[i].snapshot);
  for (int i = 0; i < CHANNEL_LIMIT; i++) {
    shared_release(capture->latest[i]);
    samples_copier_free(&capture->copiers[i]);
  }
}

static GLuint with_capacity(struct sized_buffer *buffer, size_t size) {
  if (!buffer->name)
    glGenBuffers(1, &buffer->name);
  if (size > buffer->size) {
    buffer->size = buffer->size ? size + size / 2 : size;
    glBindBuffer(GL_COPY_WRITE_BUFFER, buffer->name);
    glBufferData(GL_COPY_WRITE_BUFFER, (GLsizeiptr)buffer->size, NULL, GL_DYNAMIC_COPY);
  }
  return buffer->name;
}

static size_t data_size(const struct channel_format *format, uint32_t count) {
  return (size_t)count * format->components * sample_size(format);
}

static void quantise_memory(const struct channel *channel, struct samples *samples) {
  const struct channel_format *format = &channel->format;
  int32_t *out = samples->data;
  for (size_t i = 0; i < channel->count; i++) {
    for (size_t k = 0; k < format->components; k++) {
      double steps =
          ((const float *)channel->memory)[channel->first + i * channel->stride + k] / format->step;
      *out++ = isfinite(steps) ? (int32_t)lrint(CLAMPED(steps, -MOST_STEPS, MOST_STEPS)) : 0;
    }
  }
}

static void start_copy(struct capture *capture, struct capture_slot *slot, uint32_t index) {
  const struct channel *channel = capture->channels[index];
  size_t size = data_size(&channel->format, channel->count);
  GLuint readable = channel->buffer;
  if (channel->format.type == SAMPLE_REAL) {
    struct kernel *kernel = capture->quantise;
    readable = with_capacity(&capture->quantised[index], size);
    kernel_set(kernel, "first", channel->first);
    kernel_set(kernel, "stride", channel->stride);
    kernel_set(kernel, "components", channel->format.components);
    kernel_set(kernel, "channel", index);
    kernel_set(kernel, "steps_per_unit", 1 / channel->format.step);
    kernel_run(kernel, size / sizeof(int32_t), BUFFERS(channel->buffer, readable, capture->faults));
  }
  staging_add(&slot->staging[index], readable, 0, size);
}

void capture_begin(struct capture *capture, struct moment moment) {
  ASSERT_CURRENT(&capture->scene->gpu);
  double started = clock_seconds();
  assert(capture->pending < CAPTURE_DEPTH);
  const struct manifest *manifest = capture->scene->manifest;
  struct capture_slot *slot =
      &capture->slots[(capture->oldest + capture->pending++) % CAPTURE_DEPTH];
  slot->snapshot = snapshot_create(manifest, moment);
  gpu_clear(capture->faults);
  for (uint32_t i = 0; i < manifest->channel_count; i++) {
    struct channel *channel = capture->channels[i];
    slot->copied[i] = false;
    if (!channel->changed)
      continue;
    if (channel->prepare)
      channel->prepare(channel->context);
    assert(channel->count <= channel_capacity(&channel->format));
    channel->changed = false;
    if (channel->format.picture) {
      const struct channel_format *format = &manifest->channels[i];
      slot->snapshot->channels[i] = samples_create(format, channel_capacity(format));
      slot->copied[i] = true;
      picture_stage_samples(&capture->pictures.kernels, channel, format, capture->faults, i,
                            &slot->staging[i]);
      continue;
    }
    if (channel->memory && channel->format.type != SAMPLE_REAL) {
      slot->snapshot->channels[i] =
          samples_copy(&capture->copiers[i], &channel->format, channel->count, channel->memory,
                       channel->revisions);
      continue;
    }
    slot->snapshot->channels[i] = samples_create(&channel->format, channel->count);
    slot->copied[i] = !channel->memory && channel->count;
    if (slot->copied[i])
      start_copy(capture, slot, i);
    else if (channel->count)
      quantise_memory(channel, slot->snapshot->channels[i]);
  }
  picture_capture_begin(&capture->pictures, &slot->pictures, capture->channels, &capture->demand,
                        capture->faults, slot->snapshot);
  staging_add(&slot->faults, capture->faults, 0, CHANNEL_LIMIT * sizeof(GLuint));
  slot->fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
  glFlush();
  slot->begun_at = clock_seconds();
  slot->snapshot->stage_seconds[STAGE_QUANTISE] = slot->begun_at - started;
}

static void recover(struct capture *capture, uint32_t index, uint64_t tick) {
  struct channel *channel = capture->channels[index];
  bool logged = false;
  for (uint32_t i = 0; i < capture->scene->manifest->channel_count; i++)
    logged |= capture->channels[i]->owner == channel->owner && tick < capture->quiet_until[i];
  if (!logged) {
    log_warning("%s was no longer finite, so %s starts afresh", channel->format.name,
                channel->owner->name);
    capture->quiet_until[index] = tick + (uint64_t)(60 * capture->scene->setup.rate);
  }
  scene_reset_simulation(capture->scene, channel->owner);
}

struct snapshot *capture_finish(struct capture *capture, double timeout) {
  ASSERT_CURRENT(&capture->scene->gpu);
  struct capture_slot *slot = &capture->slots[capture->oldest];
  GLuint64 nanoseconds = (GLuint64)(fmax(timeout, 0) * 1e9);
  if (!capture->pending || glClientWaitSync(slot->fence, 0, nanoseconds) == GL_TIMEOUT_EXPIRED)
    return NULL;
  glDeleteSync(slot->fence);
  struct snapshot *snapshot = slot->snapshot;
  slot->snapshot = NULL;
  capture->oldest = (capture->oldest + 1) % CAPTURE_DEPTH;
  capture->pending--;

  GLuint faults[CHANNEL_LIMIT] = {0};
  staging_take(&slot->faults, sizeof faults, faults);
  for (uint32_t i = 0; i < snapshot->manifest->channel_count; i++) {
    struct samples *samples = snapshot->channels[i];
    if (slot->copied[i])
      staging_take(&slot->staging[i], data_size(&capture->channels[i]->format, samples->count),
                   samples->data);
    if (samples)
      SHARED_ASSIGN(&capture->latest[i], samples);
    else
      snapshot->channels[i] = shared_retain(capture->latest[i]);
    if (faults[i])
      recover(capture, i, snapshot->moment.tick);
  }
  picture_capture_finish(&slot->pictures, snapshot);
  snapshot->stage_seconds[STAGE_READ_BACK] = clock_seconds() - slot->begun_at;
  return snapshot;
}
