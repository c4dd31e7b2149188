#include "sim/engine/picture_kernels.h"

// The least that OpenGL 4.3 lets a shader address. Larger pictures are quantised in bands.
enum { SCRATCH_SIZE_LIMIT = 1 << 24, PICTURE_UNIT = 15 };

static void bind_picture(const struct channel *channel) {
  glActiveTexture(GL_TEXTURE0 + PICTURE_UNIT);
  glBindTexture(GL_TEXTURE_2D, *channel->texture);
  glActiveTexture(GL_TEXTURE0);
}

static bool reduces(const struct channel_format *format) {
  return format->rows != format->whole_rows || format->columns != format->whole_columns;
}

static size_t row_size(const struct channel_format *format) {
  return (size_t)format->columns * format->components * sizeof(int32_t);
}

static void quantise_rows(const struct picture_kernels *kernels, const struct channel *channel,
                          const struct channel_format *format, GLuint faults, uint32_t index,
                          uint32_t first, uint32_t count) {
  struct kernel *kernel = kernels->quantise[reduces(format)];
  bind_picture(channel);
  kernel_set(kernel, "size", format->columns, format->rows);
  kernel_set(kernel, "rows", first, count);
  kernel_set(kernel, "components", format->components);
  kernel_set(kernel, "channel", index);
  kernel_set(kernel, "steps_per_unit", 1 / channel->format.step);
  kernel_run_grid(kernel, format->columns, count, 1,
                  BUFFERS(kernels->scratch, kernels->scratch, faults));
}

void picture_stage_samples(const struct picture_kernels *kernels, const struct channel *channel,
                           const struct channel_format *format, GLuint faults, uint32_t index,
                           struct staging *staging) {
  uint32_t band = (uint32_t)(SCRATCH_SIZE_LIMIT / row_size(format));
  for (uint32_t first = 0; first < format->rows; first += band) {
    uint32_t count = SMALLER(band, format->rows - first);
    quantise_rows(kernels, channel, format, faults, index, first, count);
    staging_add(staging, kernels->scratch, 0, count * row_size(format));
  }
}

size_t picture_planes_size(const struct channel_format *format, const struct video_window *window) {
  return (size_t)window->width * video_frame_height(format, window) * 3 / 2;
}

static void make_planes(const struct picture_kernels *kernels, const struct channel *channel,
                        const struct video_window *window, uint32_t divisor) {
  assert(window->width % 4 == 0 && window->height % 2 == 0);
  struct kernel *kernel = kernels->planes[divisor > 1][channel->format.transparent];
  bind_picture(channel);
  kernel_set(kernel, "corner", window->x, window->y);
  kernel_set(kernel, "size", window->width, window->height);
  kernel_set(kernel, "wraps", channel->format.wraps);
  if (divisor > 1)
    kernel_set(kernel, "divisor", divisor);
  kernel_run_grid(kernel, window->width / 4, window->height / 2, 1, BUFFERS(kernels->scratch));
}

void picture_stage_planes(const struct picture_kernels *kernels, const struct channel *channel,
                          const struct video_window *window, uint32_t divisor,
                          struct staging *staging) {
  make_planes(kernels, channel, window, divisor);
  staging_add(staging, kernels->scratch, 0, picture_planes_size(&channel->format, window));
}

static size_t scratch_size(const struct manifest *manifest, struct channel *const *channels) {
  size_t size = 0;
  for (uint32_t r = 0; r < manifest->video.region_count; r++) {
    const struct region *region = &manifest->video.regions[r];
    const struct channel_format *format = &channels[region->channel]->format;
    size = LARGER(size, SMALLER(format->rows * row_size(format), SCRATCH_SIZE_LIMIT));
    for (uint32_t s = 0; s < manifest->video.size_count; s++)
      size = LARGER(size, picture_planes_size(format, &region->windows[s]));
  }
  assert(size <= SCRATCH_SIZE_LIMIT);
  return size;
}

void picture_kernels_init(struct picture_kernels *kernels, struct scene *scene,
                          struct channel *const *channels, GLuint faults) {
  static const char *const defines[2][2] = {
      {NULL, "#define TRANSPARENT"}, {"#define REDUCES", "#define REDUCES\n#define TRANSPARENT"}};
  const struct manifest *manifest = scene->manifest;
  const struct video_layout *video = &manifest->video;
  *kernels = (struct picture_kernels){0};
  if (!video->region_count)
    return;
  kernels->scratch = gpu_buffer(&scene->gpu, scratch_size(manifest, channels), NULL);
  for (uint32_t c = 0; c < manifest->channel_count; c++) {
    const struct channel *channel = channels[c];
    const struct channel_format *formats[] = {&channel->format, &manifest->channels[c]};
    for (int i = 0; i < 2 && channel->format.picture; i++) {
      struct kernel **kernel = &kernels->quantise[reduces(formats[i])];
      if (!*kernel)
        *kernel = kernel_load(&scene->gpu, "engine/quantise_picture.comp",
                              defines[reduces(formats[i])][false]);
      quantise_rows(kernels, channel, formats[i], faults, c, 0, 1);
    }
    for (uint32_t s = 0; s < video->size_count && channel->format.picture; s++) {
      uint32_t divisor = video->sizes[s].divisor;
      struct kernel **kernel = &kernels->planes[divisor > 1][channel->format.transparent];
      if (!*kernel)
        *kernel = kernel_load(&scene->gpu, "engine/video_planes.comp",
                              defines[divisor > 1][channel->format.transparent]);
      make_planes(kernels, channel, &(struct video_window){0, 0, 4, 2}, divisor);
    }
  }
}
