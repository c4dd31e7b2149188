// Opens a file or a device, and finds its video and a decoder for that.
#include "protocol/support/memory.h"
#include "sim/import/orientation.h"
#include "sim/video/reader_private.h"

#include <dlfcn.h>
#include <libavdevice/version.h>
#include <libavutil/display.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

enum { BUFFER_SIZE = 1 << 16, THREAD_LIMIT = 8 };

// Those that hold all of their data. Playlists and scripts, which name other files, are not here.
#define CONTAINERS                                                                       \
  "mov,matroska,avi,mpegts,mpeg,mpegvideo,ogg,asf,flv,mxf,nut,dv,ivf,obu,h264,hevc,m4v," \
  "yuv4mpegpipe,mjpeg,jpeg_pipe,gif,gif_pipe,apng,png_pipe,tiff_pipe,exr_pipe,dpx_pipe," \
  "j2k_pipe,jpegxl_pipe,qoi_pipe"

static int read_bytes(void *context, uint8_t *out, int size) {
  struct video_reader *reader = context;
  ssize_t count = pread(reader->origin.file, out, (size_t)size, reader->offset);
  reader->offset += LARGER(count, 0);
  return count > 0 ? (int)count : AVERROR_EOF;
}

static int64_t file_size(const struct video_reader *reader) {
  return lseek(reader->origin.file, 0, SEEK_END);
}

static int64_t seek_bytes(void *context, int64_t offset, int whence) {
  struct video_reader *reader = context;
  if (whence & AVSEEK_SIZE)
    return file_size(reader);
  whence &= ~AVSEEK_FORCE;
  int64_t base = whence == SEEK_END ? file_size(reader) : whence == SEEK_CUR ? reader->offset : 0;
  if (offset < -base || offset > INT64_MAX - base)
    return AVERROR(EINVAL);
  return reader->offset = base + offset;
}

static int refuse_to_open(AVFormatContext *container, AVIOContext **bytes, const char *address,
                          int flags, AVDictionary **options) {
  (void)container, (void)bytes, (void)address, (void)flags, (void)options;
  return AVERROR(EACCES);
}

static int open_file(struct video_reader *reader) {
  reader->offset = 0;
  reader->bytes = avio_alloc_context(av_malloc(BUFFER_SIZE), BUFFER_SIZE, 0, reader, read_bytes,
                                     NULL, seek_bytes);
  AVFormatContext *container = reader->container = avformat_alloc_context();
  if (!container || !reader->bytes)
    return AVERROR(ENOMEM);
  container->pb = reader->bytes;
  container->io_open = refuse_to_open;
  container->format_whitelist = av_strdup(CONTAINERS);
  container->protocol_whitelist = av_strdup("none");
  // With no name, only the content says what it is.
  return avformat_open_input(&reader->container, "", NULL, NULL);
}

// It brings some forty libraries, which would slow every start, so it is loaded only for a camera.
static void load_devices(void) {
  void *library = dlopen("libavdevice.so." AV_STRINGIFY(LIBAVDEVICE_VERSION_MAJOR), RTLD_LAZY);
  void (*register_all)(void) = NULL;
  if (library)
    *(void **)&register_all = dlsym(library, "avdevice_register_all");
  if (register_all)
    register_all();
}

static int open_device(struct video_reader *reader) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, load_devices);
  const AVInputFormat *format = av_find_input_format(reader->origin.format);
  AVDictionary *options = NULL;
  int status = format ? av_dict_parse_string(&options, reader->origin.options, "=", ",", 0)
                      : AVERROR_DEMUXER_NOT_FOUND;
  reader->container = avformat_alloc_context();
  if (reader->container)
    reader->container->flags |= AVFMT_FLAG_NONBLOCK;
  if (status >= 0)
    status = avformat_open_input(&reader->container, reader->origin.name, format, &options);
  av_dict_free(&options);
  return status;
}

// Only libvpx's decoders read the alpha that WebM keeps beside the picture.
static const AVCodec *find_decoder(const AVStream *stream) {
  enum AVCodecID id = stream->codecpar->codec_id;
  const AVCodec *codec = NULL;
  if (av_dict_get(stream->metadata, "alpha_mode", NULL, 0) &&
      (id == AV_CODEC_ID_VP8 || id == AV_CODEC_ID_VP9))
    codec = avcodec_find_decoder_by_name(id == AV_CODEC_ID_VP8 ? "libvpx" : "libvpx-vp9");
  return codec ? codec : avcodec_find_decoder(id);
}

static int tiff_orientation(const struct video_reader *reader) {
  size_t size = (size_t)file_size(reader);
  void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, reader->origin.file, 0);
  if (data == MAP_FAILED)
    return 1;
  int orientation = image_orientation(&(struct bytes){.data = data, .size = size});
  munmap(data, size);
  return orientation;
}

static const int32_t *display_matrix(const AVStream *stream) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 31, 100)
  const AVPacketSideData *data =
      av_packet_side_data_get(stream->codecpar->coded_side_data,
                              stream->codecpar->nb_coded_side_data, AV_PKT_DATA_DISPLAYMATRIX);
  return data ? (const int32_t *)data->data : NULL;
#else
  return (const int32_t *)av_stream_get_side_data(stream, AV_PKT_DATA_DISPLAYMATRIX, NULL);
#endif
}

// The matrix takes a stored pixel (x, y) to (m[0] x + m[3] y, m[1] x + m[4] y).
static int find_orientation(const struct video_reader *reader) {
  if (reader->stream->codecpar->codec_id == AV_CODEC_ID_TIFF && !reader->origin.format)
    return tiff_orientation(reader);
  const int32_t *m = display_matrix(reader->stream);
  if (!m)
    return 1;
  if (llabs(m[1]) > llabs(m[0]))
    return m[1] > 0 ? (m[3] > 0 ? 5 : 6) : (m[3] > 0 ? 8 : 7);
  return m[0] >= 0 ? (m[4] >= 0 ? 1 : 4) : (m[4] >= 0 ? 2 : 3);
}

static bool start_decoder(struct video_reader *reader, struct error *error) {
  const AVCodecParameters *given = reader->stream->codecpar;
  const AVCodec *codec = find_decoder(reader->stream);
  if (LARGER(given->width, given->height) > VIDEO_SIDE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "its %d × %d pixels are over the limit of %d a side",
                  given->width, given->height, VIDEO_SIDE_LIMIT);
  if (!codec)
    return REFUSE(error, ERROR_UNSUPPORTED, "there is no decoder here for its codec, %s",
                  avcodec_get_name(given->codec_id));
  AVCodecContext *decoder = reader->decoder = avcodec_alloc_context3(codec);
  int status = decoder ? avcodec_parameters_to_context(decoder, given) : AVERROR(ENOMEM);
  if (status >= 0) {
    decoder->pkt_timebase = reader->stream->time_base;
    decoder->max_pixels = (int64_t)VIDEO_SIDE_LIMIT * VIDEO_SIDE_LIMIT;
    // Each thread holds a frame back, which a camera cannot afford.
    decoder->thread_count = reader->origin.format
                                ? 1
                                : (int)CLAMPED(sysconf(_SC_NPROCESSORS_ONLN) / 2, 1, THREAD_LIMIT);
    status = avcodec_open2(decoder, codec, NULL);
  }
  return status >= 0 || REFUSE(error, ERROR_BAD_FILE, "its %s video cannot be decoded: %s",
                               codec->name, av_err2str(status));
}

bool video_input_start(struct video_reader *reader, struct error *error) {
  int status = reader->origin.format ? open_device(reader) : open_file(reader);
  if (status == AVERROR_DEMUXER_NOT_FOUND && reader->origin.format)
    return REFUSE(error, ERROR_UNSUPPORTED, "cameras need the package libavdevice%d",
                  LIBAVDEVICE_VERSION_MAJOR);
  if (status < 0 && reader->origin.format)
    return REFUSE(error, ERROR_UNAVAILABLE, "it cannot be opened: %s", av_err2str(status));
  if (status < 0)
    return REFUSE(error, ERROR_BAD_FILE,
                  "it is damaged, cut short, or not an image or a video that can be shown, such as "
                  "PNG, JPEG, MP4, MOV or WebM");
  AVFormatContext *container = reader->container;
  if (!reader->origin.format)                   // it would wait without end for a silent camera
    avformat_find_stream_info(container, NULL); // the decoder may manage without
  int index = av_find_best_stream(container, AVMEDIA_TYPE_VIDEO, -1, -1, NULL, 0);
  if (index < 0)
    return REFUSE(error, ERROR_BAD_FILE, "it has no video");
  for (unsigned i = 0; i < container->nb_streams; i++)
    container->streams[i]->discard = (int)i == index ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  reader->stream = container->streams[index];
  reader->orientation = find_orientation(reader);
  double rate = av_q2d(av_guess_frame_rate(container, reader->stream, NULL));
  reader->frame_rate = rate > 0.01 && rate <= 1000 ? rate : 25;
  return start_decoder(reader, error);
}

void video_input_stop(struct video_reader *reader) {
  avcodec_free_context(&reader->decoder);
  avformat_close_input(&reader->container);
  if (reader->bytes)
    av_freep(&reader->bytes->buffer);
  avio_context_free(&reader->bytes);
}
