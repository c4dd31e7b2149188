#include "server/stream/video/video_decoder.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <libavcodec/avcodec.h>
#include <math.h>

void video_decoder_init(struct video_decoder *decoder, const struct manifest *manifest) {
  *decoder = (struct video_decoder){shared_retain(manifest)};
  av_log_set_level(AV_LOG_QUIET);
}

void video_decoder_free(struct video_decoder *decoder) {
  for (size_t r = 0; r < COUNT_OF(decoder->regions); r++) {
    avcodec_free_context(&decoder->regions[r].context);
    av_frame_free(&decoder->regions[r].picture);
  }
  shared_release(decoder->manifest);
  *decoder = (struct video_decoder){0};
}

static int open_region(struct region_decoder *region) {
  const AVCodec *codec = avcodec_find_decoder(AV_CODEC_ID_H264);
  if (!codec)
    return AVERROR_DECODER_NOT_FOUND;
  region->context = avcodec_alloc_context3(codec);
  region->picture = av_frame_alloc();
  if (!region->context || !region->picture)
    abort();
  region->context->flags |= AV_CODEC_FLAG_LOW_DELAY;
  region->context->err_recognition = AV_EF_EXPLODE;
  region->context->max_pixels = (int64_t)2 * WINDOW_SIDE_LIMIT * WINDOW_SIDE_LIMIT;
  return avcodec_open2(region->context, codec, NULL);
}

static int decode(struct region_decoder *region, struct reader data) {
  int result = region->context ? 0 : open_region(region);
  AVPacket *packet = av_packet_alloc();
  if (!packet || av_new_packet(packet, (int)data.size))
    abort();
  memcpy(packet->data, data.data, data.size);
  result = result < 0 ? result : avcodec_send_packet(region->context, packet);
  av_packet_free(&packet);
  return result < 0 ? result : avcodec_receive_frame(region->context, region->picture);
}

static bool follows(const struct region_decoder *region, const struct video_header *header) {
  const struct video_header *last = &region->header;
  return !header->index || (region->decoded && header->size == last->size &&
                            header->run == last->run && header->index == last->index + 1);
}

bool video_decoder_apply(struct video_decoder *decoder, const void *message, size_t size,
                         struct error *error) {
  const struct video_layout *video = &decoder->manifest->video;
  struct reader reader = {message, size};
  struct video_header header;
  if (!video_header_read(&reader, &header, error))
    return false;
  if (header.region >= video->region_count || header.size >= video->size_count ||
      size > VIDEO_RUN_BYTE_LIMIT || !follows(&decoder->regions[header.region], &header))
    return REFUSE(error, ERROR_BAD_FRAME, "a video frame builds on one that did not arrive");
  struct region_decoder *own = &decoder->regions[header.region];
  own->decoded = false;
  own->header = header;
  int result = decode(own, reader);
  if (result < 0)
    return REFUSE(error, ERROR_BAD_FRAME, "a video frame cannot be decoded: %s",
                  av_err2str(result));
  const struct region *region = &video->regions[header.region];
  const struct video_window *window = &region->windows[header.size];
  const AVFrame *picture = own->picture;
  own->decoded =
      (picture->format == AV_PIX_FMT_YUV420P || picture->format == AV_PIX_FMT_YUVJ420P) &&
      picture->width == (int)window->width &&
      picture->height ==
          (int)video_frame_height(&decoder->manifest->channels[region->channel], window);
  return own->decoded || REFUSE(error, ERROR_BAD_FRAME, "a video frame has the wrong size or form");
}

// Filtered, as a page's GPU does it. x and y count from the plane's corner.
static float sample(const AVFrame *picture, int plane, float x, float y) {
  int width = picture->width >> (plane > 0), height = picture->height >> (plane > 0);
  x = CLAMPED(x - 0.5f, 0, (float)width - 1);
  y = CLAMPED(y - 0.5f, 0, (float)height - 1);
  int column = SMALLER((int)x, width - 2), row = SMALLER((int)y, height - 2);
  const uint8_t *low = picture->data[plane] + (ptrdiff_t)row * picture->linesize[plane] + column;
  const uint8_t *high = low + picture->linesize[plane];
  float across = x - (float)column, up = y - (float)row;
  return ((1 - up) * ((1 - across) * (float)low[0] + across * (float)low[1]) +
          up * ((1 - across) * (float)high[0] + across * (float)high[1])) /
         255;
}

static void read_region(const struct video_decoder *decoder, uint32_t r, float *values) {
  const struct video_layout *video = &decoder->manifest->video;
  const struct region *region = &video->regions[r];
  const struct channel_format *format = &decoder->manifest->channels[region->channel];
  const AVFrame *picture = decoder->regions[r].picture;
  uint32_t size = decoder->regions[r].header.size;
  const struct video_window *window = &region->windows[size];
  float divisor = (float)video->sizes[size].divisor;
  for (uint32_t row = region->core.y; row < region->core.y + region->core.height; row++) {
    for (uint32_t column = region->core.x; column < region->core.x + region->core.width; column++) {
      float x = ((float)column + 0.5f - (float)window->x) / divisor;
      float y = ((float)row + 0.5f - (float)window->y) / divisor;
      float luma = sample(picture, 0, x, y);
      float blue = sample(picture, 1, x / 2, y / 2) - 128.0f / 255;
      float red = sample(picture, 2, x / 2, y / 2) - 128.0f / 255;
      float color[] = {luma + 1.5748f * red, luma - 0.187324f * blue - 0.468124f * red,
                       luma + 1.8556f * blue,
                       format->transparent ? sample(picture, 0, x, y + (float)window->height) : 1};
      float *out = values + ((size_t)row * format->whole_columns + column) * format->components;
      for (uint32_t k = 0; k < SMALLER(format->components, COUNT_OF(color)); k++)
        out[k] = CLAMPED(color[k], 0, 1);
    }
  }
}

void video_decoder_read(const struct video_decoder *decoder, uint32_t channel, float *values) {
  const struct channel_format *format = &decoder->manifest->channels[channel];
  for (size_t i = 0; i < (size_t)format->whole_rows * format->whole_columns * format->components;
       i++)
    values[i] = NAN;
  for (uint32_t r = 0; r < decoder->manifest->video.region_count; r++)
    if (decoder->manifest->video.regions[r].channel == channel && decoder->regions[r].decoded)
      read_region(decoder, r, values);
}
