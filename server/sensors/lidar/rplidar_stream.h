// Makes scans of an RPLIDAR's five-byte samples, wherever their bytes are cut or lost.
#pragma once

#include "protocol/support/bytes.h"
#include "server/sensors/lidar/scan.h"

enum { RPLIDAR_SAMPLE_BYTES = 5, RPLIDAR_RUN_SAMPLES = 6, RPLIDAR_TURN_LIMIT = 8192 };

struct rplidar_sample {
  uint16_t angle;    // 64ths of a degree, clockwise from straight ahead
  uint16_t distance; // quarters of a millimetre, or 0
  bool starts_turn;
};

// Zero is a stream that has just started.
struct rplidar_stream {
  struct scan scan;
  size_t skipped; // bytes that were no sample, for the caller to clear

  uint8_t waiting[RPLIDAR_RUN_SAMPLES * RPLIDAR_SAMPLE_BYTES];
  int waiting_count;
  bool is_in_step;
  struct rplidar_sample turn[RPLIDAR_TURN_LIMIT];
  int sample_count, swept; // the angle that those cover
};

// Takes bytes up to the end of the next turn. False means that all were taken.
bool rplidar_stream_read(struct rplidar_stream *stream, struct reader *input);
