#include "tests/bench/zfp_peer.h"

#include "tests/bench/timing.h"

#include <zfp.h>

static double round_trip(const float *values, size_t columns, size_t rows, double tolerance,
                         struct zfp_result *result) {
  size_t count = columns * LARGER(rows, 1);
  float *copy = duplicate(values, count, sizeof *copy);
  zfp_field *field = rows ? zfp_field_2d(copy, zfp_type_float, columns, rows)
                          : zfp_field_1d(copy, zfp_type_float, columns);
  zfp_stream *zfp = zfp_stream_open(NULL);
  zfp_stream_set_accuracy(zfp, tolerance);
  size_t room = zfp_stream_maximum_size(zfp, field);
  void *packed = memset(allocate(room, 1), 1, room); // touched, so that page faults are not timed
  bitstream *bits = stream_open(packed, room);
  zfp_stream_set_bit_stream(zfp, bits);
  zfp_stream_rewind(zfp);
  struct timing timing = {0};
  TIME(&timing, 1) result->bytes = zfp_compress(zfp, field);
  result->seconds = timing_total(&timing);
  zfp_stream_rewind(zfp);
  require(zfp_decompress(zfp, field), "zfp cannot read its own output");
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = fmax(largest, fabsf(copy[i] - values[i]));
  stream_close(bits);
  zfp_stream_close(zfp);
  zfp_field_free(field);
  free(packed);
  free(copy);
  return largest;
}

struct zfp_result zfp_at_error(const float *values, size_t columns, size_t rows, double error) {
  struct zfp_result result = {0};
  for (int doublings = 4; doublings >= 0; doublings--) // only powers of two make a difference to it
    if (round_trip(values, columns, rows, ldexp(error, doublings), &result) <= error)
      break;
  return result;
}
