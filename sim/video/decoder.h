// The child process that decodes a film, as its parent sees it. One thread makes all the calls.
#pragma once

#include "sim/import/child.h"
#include "sim/video/film_private.h"

#include <pthread.h>

struct film_decoder {
  const char *path;
  int memory;            // a descriptor of what holds the frames
  pthread_mutex_t *lock; // for `running` and the socket, so that another thread can interrupt
  struct child child;
  bool running, interrupted;
};

bool film_decoder_start(struct film_decoder *decoder, struct video_shape *shape,
                        struct error *error);
bool film_decoder_ask(struct film_decoder *decoder, const struct film_request *request,
                      struct film_reply *reply, struct error *error);

// Takes one that is not running.
void film_decoder_stop(struct film_decoder *decoder);

// From any thread that holds the lock. What is waiting fails, and so does all that follows.
void film_decoder_interrupt(struct film_decoder *decoder);
