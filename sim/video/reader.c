#include "sim/video/reader_private.h"

#include "protocol/support/memory.h"
#include "sim/import/orientation.h"

#include <libavutil/pixdesc.h>
#include <libswscale/swscale.h>

#define FINE_CLOCK 0.002    // seconds to a unit of time stamps
#define LONGEST_FRAME 600.0 // seconds; a longer one is damage
#define BLIND_SKIP 1.0      // seconds behind, at which one seek is tried with no index
enum { FAULT_LIMIT = 1000, SPILL = 256, LOWEST_HD = 720 };

struct video_reader *video_reader_open(struct video_origin origin, struct error *error) {
  struct video_reader *reader = allocate(1, sizeof *reader);
  reader->origin = origin;
  reader->packet = av_packet_alloc();
  if (video_input_start(reader, error))
    return reader;
  error_locate(error, "%s", origin.name);
  video_reader_close(reader);
  return NULL;
}

void video_reader_close(struct video_reader *reader) {
  if (!reader)
    return;
  video_input_stop(reader);
  av_packet_free(&reader->packet);
  sws_freeContext(reader->scaler);
  free(reader->scaled);
  free(reader);
}

void video_frame_free(struct video_frame *frame) {
  av_frame_free(&frame->picture);
}

// Containers that count in milliseconds round their times, which would put frames a tick late.
static double to_seconds(const struct video_reader *reader, double stamps) {
  double unit = av_q2d(reader->stream->time_base), seconds = stamps * unit;
  double on_beat = round(seconds * reader->frame_rate) / reader->frame_rate;
  return unit < FINE_CLOCK && fabs(on_beat - seconds) < unit ? on_beat : seconds;
}

static void set_times(struct video_reader *reader, struct video_frame *frame) {
  int64_t stamp = frame->picture->best_effort_timestamp;
#if LIBAVUTIL_VERSION_MAJOR >= 58
  double duration = to_seconds(reader, (double)frame->picture->duration);
#else
  double duration = to_seconds(reader, (double)frame->picture->pkt_duration);
#endif
  if (!reader->started && stamp != AV_NOPTS_VALUE) {
    reader->first_stamp = stamp;
    reader->started = true;
  }
  double time = to_seconds(reader, (double)stamp - (double)reader->first_stamp);
  // Stamps may be missing, or start again where two recordings were joined.
  bool sound = stamp != AV_NOPTS_VALUE && time > reader->last_time &&
               time < reader->next_time + LONGEST_FRAME;
  frame->time = reader->last_time = sound ? time : reader->next_time;
  frame->duration = duration > 0 && duration < LONGEST_FRAME ? duration : 1 / reader->frame_rate;
  reader->next_time = frame->time + frame->duration;
}

bool video_reader_next(struct video_reader *reader, struct video_frame *frame) {
  if (!frame->picture)
    frame->picture = av_frame_alloc();
  reader->is_waiting = false;
  for (int faults = 0; faults < FAULT_LIMIT;) {
    int status = avcodec_receive_frame(reader->decoder, frame->picture);
    if (status >= 0)
      set_times(reader, frame);
    if (status >= 0 || status == AVERROR_EOF)
      return status >= 0;
    if (status != AVERROR(EAGAIN)) {
      faults++;
      continue;
    }
    status = av_read_frame(reader->container, reader->packet);
    reader->is_waiting = status == AVERROR(EAGAIN) && reader->origin.format;
    if (reader->is_waiting)
      return false;
    if (status == AVERROR(EAGAIN))
      faults++;
    else if (status < 0 || reader->packet->stream_index == reader->stream->index)
      faults += avcodec_send_packet(reader->decoder, status < 0 ? NULL : reader->packet) < 0;
    av_packet_unref(reader->packet);
  }
  return false;
}

bool video_reader_has_ended(const struct video_reader *reader) {
  return !reader->is_waiting;
}

// Not every container can seek to its very first frame, but all can be opened again.
bool video_reader_rewind(struct video_reader *reader, struct error *error) {
  video_input_stop(reader);
  reader->started = reader->has_skipped = false;
  reader->last_time = reader->next_time = 0;
  return video_input_start(reader, error) || REFUSE_IN(error, "%s", reader->origin.name);
}

bool video_reader_skip(struct video_reader *reader, double time) {
  AVStream *stream = reader->stream;
  double unit = av_q2d(stream->time_base), stamp = (double)reader->first_stamp + time / unit;
  if (!reader->started || !(fabs(stamp) < 0x1p62))
    return false;
  // Matroska reads its index only when it is first asked to seek, and some containers have none.
  const AVIndexEntry *key =
      avformat_index_get_entry_from_timestamp(stream, (int64_t)stamp, AVSEEK_FLAG_BACKWARD);
  double key_time = key ? ((double)key->timestamp - (double)reader->first_stamp) * unit : 0;
  bool ahead = key_time > reader->next_time;
  if (!ahead && (reader->has_skipped || time < reader->next_time + BLIND_SKIP))
    return false;
  reader->has_skipped = true;
  if (av_seek_frame(reader->container, stream->index, (int64_t)stamp, AVSEEK_FLAG_BACKWARD) < 0)
    return false;
  avcodec_flush_buffers(reader->decoder);
  reader->last_time = -1;
  reader->next_time = time;
  return true;
}

struct video_shape video_reader_shape(const struct video_reader *reader,
                                      const struct video_frame *frame) {
  AVFrame *picture = frame->picture;
  double pixel = av_q2d(av_guess_sample_aspect_ratio(reader->container, reader->stream, picture));
  double width = picture->width * (pixel > 0.1 && pixel < 10 ? pixel : 1), height = picture->height;
  return (struct video_shape){
      orientation_is_sideways(reader->orientation) ? height / width : width / height,
      (int)fmax(round(width), height),
      (av_pix_fmt_desc_get(picture->format)->flags & AV_PIX_FMT_FLAG_ALPHA) != 0};
}

// An untagged video is taken as players take it: by its size.
static void set_colors(struct SwsContext *scaler, const AVFrame *picture) {
  bool jpeg = !strncmp(av_get_pix_fmt_name(picture->format), "yuvj", 4);
  int matrix = picture->colorspace != AVCOL_SPC_UNSPECIFIED ? (int)picture->colorspace
               : picture->height >= LOWEST_HD && !jpeg      ? SWS_CS_ITU709
                                                            : SWS_CS_ITU601;
  int *from, *to, full, full_out, brightness, contrast, saturation;
  if (sws_getColorspaceDetails(scaler, &from, &full, &to, &full_out, &brightness, &contrast,
                               &saturation) >= 0)
    sws_setColorspaceDetails(scaler, sws_getCoefficients(matrix),
                             full || picture->color_range == AVCOL_RANGE_JPEG, to, full_out,
                             brightness, contrast, saturation);
}

bool video_reader_convert(struct video_reader *reader, const struct video_frame *frame, int columns,
                          int rows, uint8_t *out) {
  const AVFrame *picture = frame->picture;
  bool sideways = orientation_is_sideways(reader->orientation);
  struct pixels scaled = {NULL, sideways ? rows : columns, sideways ? columns : rows, 4};
  reader->scaler = sws_getCachedContext(
      reader->scaler, picture->width, picture->height, picture->format, scaled.width, scaled.height,
      AV_PIX_FMT_RGBA, SWS_BICUBIC | SWS_ACCURATE_RND | SWS_FULL_CHR_H_INT, NULL, NULL, NULL);
  if (!reader->scaler)
    return false;
  set_colors(reader->scaler, picture);
  // The scaler's vector code may write a little past the last row.
  scaled.data = reader->scaled =
      reserve(reader->scaled, &reader->scaled_capacity, 4 * (size_t)columns * rows + SPILL, 1);
  if (sws_scale(reader->scaler, (const uint8_t *const *)picture->data, picture->linesize, 0,
                picture->height, (uint8_t *[4]){scaled.data}, (int[4]){4 * scaled.width}) <= 0)
    return false;
  orientation_turn(&scaled, reader->orientation, out);
  return true;
}
