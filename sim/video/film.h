// A video file that plays in a loop, by the tick. A child process decodes it a few frames ahead, so
// a damaged file can crash or hang only that, and it is started again further on.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/progress.h"

#include <stdint.h>

struct film_options {
  int side, side_limit; // texels along the longer side; with 0, the file's own up to the limit
  double rate;          // ticks a second
  bool never_waits;     // for the right frame, but gives the latest that is ready
};

struct film_size {
  double aspect;
  int columns, rows;
  bool has_alpha;
};

struct film;

// Returns when the first frame is ready, or NULL.
struct film *film_open(const char *path, struct film_options options, struct progress *progress,
                       struct film_size *size, struct error *error);

// Takes NULL.
void film_close(struct film *film);

// RGBA bytes from the lowest row up, which last until the next call. NULL if the frame is the same.
const uint8_t *film_take(struct film *film, uint64_t tick);

// When the frame that was taken last begins, in seconds, to within a tick.
double film_frame_time(struct film *film);
