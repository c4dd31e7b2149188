#include "server/stream/video/video_encoder.h"

#include "protocol/support/shared.h"

#include <assert.h>
#include <pthread.h>

// Key frames come only when they are asked for, which is sooner than this.
enum { LONGEST_RUN = 1000 };

static bool refuse(const struct encoder_kind *kind, const char *action, int result,
                   struct error *error) {
  return REFUSE(error, ERROR_UNAVAILABLE, "the %s video encoder %s: %s", kind->name, action,
                av_err2str(result));
}

static void describe_stream(AVCodecContext *context, const struct video_settings *settings) {
  context->width = settings->width;
  context->height = settings->height;
  context->pix_fmt = AV_PIX_FMT_NV12;
  context->color_range = AVCOL_RANGE_JPEG;
  context->colorspace = AVCOL_SPC_BT709;
  context->color_primaries = AVCOL_PRI_BT709;
  context->color_trc = AVCOL_TRC_IEC61966_2_1;
  context->framerate = av_d2q(settings->rate, 1000);
  context->time_base = av_inv_q(context->framerate);
  context->gop_size = LONGEST_RUN;
  context->max_b_frames = 0;
  context->bit_rate = 0;
  context->rc_max_rate = settings->most_bits;
  context->rc_buffer_size = (int)(BURST_SECONDS * (double)settings->most_bits);
}

// Failures are reported here, in one line.
static void silence_library(void) {
  av_log_set_level(AV_LOG_QUIET);
}

bool video_encoder_open(struct video_encoder *encoder, const struct encoder_kind *kind,
                        const struct video_settings *settings, struct error *error) {
  static pthread_once_t silenced = PTHREAD_ONCE_INIT;
  pthread_once(&silenced, silence_library);
  assert(!encoder->context);
  const AVCodec *codec = avcodec_find_encoder_by_name(kind->codec);
  if (!codec)
    return REFUSE(error, ERROR_UNAVAILABLE, "this system's libavcodec has no %s", kind->codec);
  *encoder = (struct video_encoder){kind, avcodec_alloc_context3(codec), av_frame_alloc(),
                                    av_frame_alloc(), av_packet_alloc()};
  if (!encoder->context || !encoder->picture || !encoder->uploaded || !encoder->packet)
    abort();
  describe_stream(encoder->context, settings);
  int result = kind->configure(encoder->context, settings);
  result = result < 0 ? result : avcodec_open2(encoder->context, codec, NULL);
  if (result >= 0)
    return true;
  video_encoder_close(encoder);
  return refuse(kind, "cannot be opened", result, error);
}

static void release_planes(void *context, uint8_t *planes) {
  (void)context;
  shared_release(planes);
}

// Without copying them.
static void wrap_planes(struct video_encoder *encoder, const void *planes, bool key) {
  AVFrame *picture = encoder->picture;
  picture->format = AV_PIX_FMT_NV12;
  picture->width = picture->linesize[0] = picture->linesize[1] = encoder->context->width;
  picture->height = encoder->context->height;
  picture->color_range = encoder->context->color_range;
  picture->pts = encoder->frame_count++;
  picture->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
  size_t area = (size_t)picture->width * (size_t)picture->height;
  picture->data[0] = shared_retain(planes);
  picture->data[1] = picture->data[0] + area;
  picture->buf[0] = av_buffer_create(picture->data[0], area * 3 / 2, release_planes, NULL,
                                     AV_BUFFER_FLAG_READONLY);
  if (!picture->buf[0])
    abort();
}

bool video_encoder_encode(struct video_encoder *encoder, const void *planes, bool key,
                          struct error *error) {
  const struct encoder_kind *kind = encoder->kind;
  wrap_planes(encoder, planes, key);
  int result =
      kind->upload ? kind->upload(encoder->context, encoder->picture, encoder->uploaded) : 0;
  if (result >= 0)
    result =
        avcodec_send_frame(encoder->context, kind->upload ? encoder->uploaded : encoder->picture);
  av_frame_unref(encoder->picture);
  av_frame_unref(encoder->uploaded);
  // One that holds a frame back is of no use here, so that counts as a failure too.
  result = result < 0 ? result : avcodec_receive_packet(encoder->context, encoder->packet);
  if (result < 0)
    return refuse(kind, "failed", result, error);
  return !key || encoder->packet->flags & AV_PKT_FLAG_KEY ||
         REFUSE(error, ERROR_UNAVAILABLE, "the %s video encoder gave no key frame", kind->name);
}

void video_encoder_close(struct video_encoder *encoder) {
  avcodec_free_context(&encoder->context);
  av_frame_free(&encoder->picture);
  av_frame_free(&encoder->uploaded);
  av_packet_free(&encoder->packet);
  *encoder = (struct video_encoder){0};
}
