// What a film and its child process say to each other, over a socket. The frames themselves lie in
// memory that they share.
#pragma once

#include "sim/video/reader.h"

#define FILM_CHILD_NAME "fieldcast-video"
#define FILM_INSTANT 1e-6 // seconds; times that are nearer are the same

// The child's first words.
struct film_greeting {
  struct video_shape shape;
  struct error error;
};

struct film_request {
  double time;   // it goes on rising from loop to loop
  double length; // of one loop, if an earlier child has found it, or 0
  int columns, rows, slot, slot_count;
  int hurried; // an earlier frame soon is better than the right one late
};

struct film_reply {
  double from, until; // when the frame shows; a still image ends at infinity
  double length;
};

static inline size_t film_frame_size(int columns, int rows) {
  return 4 * (size_t)columns * (size_t)rows;
}

// The child's whole life.
void film_child_run(const char *path);
