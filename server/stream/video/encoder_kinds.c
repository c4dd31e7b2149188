#include "server/stream/video/encoder_kinds.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"

#include <glob.h>
#include <libavutil/hwcontext.h>
#include <libavutil/opt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define RENDER_NODES "/dev/dri/renderD*"

static int set_options(AVCodecContext *context, const char *options) {
  return SMALLER(av_set_options_string(context->priv_data, options, "=", ","), 0);
}

static int configure_software(AVCodecContext *context, const struct video_settings *settings) {
  context->thread_count = settings->threads;
  context->thread_type = FF_THREAD_SLICE;
  av_opt_set_double(context->priv_data, "crf", settings->quality, 0);
  av_opt_set(context->priv_data, "x264-params", X264_PARAMETERS, 0);
  av_opt_set(context->priv_data, "preset", settings->thorough ? "veryfast" : "ultrafast", 0);
  return set_options(context, "tune=zerolatency,forced-idr=1");
}

const struct encoder_kind software_encoder = {"software", "libx264", NULL, configure_software};

static bool has_nvidia(void) {
  return !access("/dev/nvidiactl", F_OK);
}

static int configure_nvenc(AVCodecContext *context, const struct video_settings *settings) {
  av_opt_set_double(context->priv_data, "cq", settings->quality, 0);
  return set_options(context, "preset=p3,tune=ull,rc=vbr,zerolatency=1,delay=0,forced-idr=1");
}

static bool has_render_node(void) {
  glob_t nodes;
  bool found = !glob(RENDER_NODES, 0, NULL, &nodes);
  globfree(&nodes);
  return found;
}

// A machine may have several cards, of which only one can encode.
static int open_vaapi_device(AVBufferRef **device) {
  glob_t nodes;
  int result = AVERROR(ENODEV);
  size_t count = glob(RENDER_NODES, 0, NULL, &nodes) ? 0 : nodes.gl_pathc;
  for (size_t i = 0; i < count && result < 0; i++)
    result = av_hwdevice_ctx_create(device, AV_HWDEVICE_TYPE_VAAPI, nodes.gl_pathv[i], NULL, 0);
  globfree(&nodes);
  return result;
}

static int configure_vaapi(AVCodecContext *context, const struct video_settings *settings) {
  AVBufferRef *device = NULL;
  int result = open_vaapi_device(&device);
  context->hw_frames_ctx = result < 0 ? NULL : av_hwframe_ctx_alloc(device);
  av_buffer_unref(&device);
  if (!context->hw_frames_ctx)
    return result < 0 ? result : AVERROR(ENOMEM);
  AVHWFramesContext *frames = (AVHWFramesContext *)context->hw_frames_ctx->data;
  frames->format = context->pix_fmt = AV_PIX_FMT_VAAPI;
  frames->sw_format = AV_PIX_FMT_NV12;
  frames->width = settings->width;
  frames->height = settings->height;
  frames->initial_pool_size = 4;
  // Not every driver has a mode of constant quality with a cap, but all have these.
  context->bit_rate = settings->most_bits * 3 / 4;
  context->qmin = settings->quality;
  result = av_hwframe_ctx_init(context->hw_frames_ctx);
  return result < 0 ? result : set_options(context, "async_depth=1");
}

static int upload_to_vaapi(AVCodecContext *context, const AVFrame *picture, AVFrame *out) {
  int result = av_hwframe_get_buffer(context->hw_frames_ctx, out, 0);
  result = result < 0 ? result : av_hwframe_transfer_data(out, picture, 0);
  return result < 0 ? result : av_frame_copy_props(out, picture);
}

const struct encoder_kind *encoder_kind_preferred(void) {
  static const struct encoder_kind hardware[] = {
      {"nvenc", "h264_nvenc", has_nvidia, configure_nvenc},
      {"vaapi", "h264_vaapi", has_render_node, configure_vaapi, upload_to_vaapi},
  };
  const char *named = getenv("FIELDCAST_VIDEO_ENCODER");
  bool is_named = named && named[0];
  for (size_t i = 0; i < COUNT_OF(hardware); i++)
    if (is_named ? !strcmp(named, hardware[i].name)
                 : hardware[i].is_present() && avcodec_find_encoder_by_name(hardware[i].codec))
      return &hardware[i];
  if (is_named && strcmp(named, software_encoder.name) != 0)
    log_warning("FIELDCAST_VIDEO_ENCODER is none of nvenc, vaapi and software; using software");
  return NULL;
}
