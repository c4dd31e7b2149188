#include "server/sensors/lidar/rplidar_stream.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
  DEGREE = 64,
  TURN = 360 * DEGREE,
  WIDEST_STEP = 15 * DEGREE, // the device corrects each angle for its distance, so some go back
  BEAM_COUNT = 1440,
  BEAM = TURN / BEAM_COUNT,
};

static bool decode(const uint8_t *bytes, struct rplidar_sample *sample) {
  *sample = (struct rplidar_sample){(uint16_t)(bytes[1] >> 1 | bytes[2] << 7),
                                    (uint16_t)(bytes[3] | bytes[4] << 8), bytes[0] & 1};
  return (bytes[0] & 1) != (bytes[0] >> 1 & 1) && (bytes[1] & 1) &&
         sample->angle < TURN + WIDEST_STEP;
}

static int advance(int from, int to) {
  return (to - from + TURN * 5 / 2) % TURN - TURN / 2;
}

// A sample has only three bits to check, so it is trusted for those that follow it in good order.
static bool starts_run(const uint8_t *bytes, int count, struct rplidar_sample *first) {
  if (!decode(bytes, first))
    return false;
  struct rplidar_sample before = *first, next;
  for (int i = 1; i < count; i++, before = next)
    if (!decode(bytes + i * RPLIDAR_SAMPLE_BYTES, &next) ||
        abs(advance(before.angle, next.angle)) > WIDEST_STEP ||
        (before.starts_turn && next.starts_turn))
      return false;
  return count < RPLIDAR_RUN_SAMPLES || advance(first->angle, before.angle) > DEGREE / 8;
}

// Samples fall elsewhere in each turn. Each of the scan's fixed beams takes the nearest.
static void make_scan(struct rplidar_stream *stream) {
  assert(stream->sample_count > 0);
  struct scan *scan = &stream->scan;
  int spacing = stream->swept / stream->sample_count, reach = spacing / BEAM + 1;
  int offsets[BEAM_COUNT];
  scan->count = BEAM_COUNT;
  scan->first = -(float)M_PI;
  scan->step = 2 * (float)M_PI / BEAM_COUNT;
  scan->spread = LARGER((spacing + BEAM * 3 / 4) / BEAM, 1);
  for (int beam = 0; beam < BEAM_COUNT; beam++) {
    scan->ranges[beam] = NOT_MEASURED;
    offsets[beam] = TURN;
  }
  for (int i = 0; i < stream->sample_count; i++) {
    int angle = TURN * 5 / 2 - stream->turn[i].angle, middle = (angle + BEAM / 2) / BEAM;
    for (int near = middle - reach; near <= middle + reach; near++) {
      int beam = near % BEAM_COUNT, offset = abs(near * BEAM - angle);
      if (offset < offsets[beam]) {
        offsets[beam] = offset;
        scan->ranges[beam] = stream->turn[i].distance / 4000.0f;
      }
    }
  }
}

// A turn ends at 0 degrees. The flag that says so may be lost, or be a stray byte.
static bool add_sample(struct rplidar_stream *stream, struct rplidar_sample sample) {
  int before = stream->sample_count ? stream->turn[stream->sample_count - 1].angle : sample.angle;
  bool ends = sample.angle < before - TURN / 2 && stream->swept > TURN / 2;
  if (ends)
    make_scan(stream);
  if (ends || stream->sample_count == RPLIDAR_TURN_LIMIT)
    stream->sample_count = stream->swept = 0;
  int step = advance(before, sample.angle);
  stream->swept += abs(step) <= WIDEST_STEP ? step : 0;
  stream->turn[stream->sample_count++] = sample;
  return ends;
}

bool rplidar_stream_read(struct rplidar_stream *stream, struct reader *input) {
  for (;;) {
    int run = stream->is_in_step ? 3 : RPLIDAR_RUN_SAMPLES;
    int missing = run * RPLIDAR_SAMPLE_BYTES - stream->waiting_count;
    if (missing > 0) {
      size_t size = SMALLER((size_t)missing, input->size);
      if (!size)
        return false;
      reader_copy(input, stream->waiting + stream->waiting_count, size);
      stream->waiting_count += (int)size;
      continue;
    }
    struct rplidar_sample sample;
    stream->is_in_step = starts_run(stream->waiting, run, &sample);
    int used = stream->is_in_step ? RPLIDAR_SAMPLE_BYTES : 1;
    stream->waiting_count -= used;
    memmove(stream->waiting, stream->waiting + used, (size_t)stream->waiting_count);
    stream->skipped += !stream->is_in_step;
    if (stream->is_in_step && add_sample(stream, sample))
      return true;
  }
}
