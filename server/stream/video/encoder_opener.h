// Opens and closes video encoders on a thread of its own, so that running streams do not wait. When
// hardware fails or runs out it opens software instead, and says so once.
#pragma once

#include "server/stream/video/video_encoder.h"

#include <pthread.h>
#include <stdatomic.h>

enum opening { OPENING_UNDER_WAY, OPENING_DONE, OPENING_FAILED };

// The opener's until it is no longer under way, and again once it is discarded.
struct encoder_order {
  struct encoder_order *next;
  struct video_settings settings;
  bool may_use_hardware, queued, discarded;
  _Atomic enum opening state;
  struct video_encoder encoder;
};

struct encoder_opener {
  const struct encoder_kind *hardware; // or NULL
  atomic_bool fallback_logged;
  bool failure_logged, stopping;
  struct encoder_order *orders, *working_on;
  pthread_t thread;
  pthread_mutex_t lock;
  pthread_cond_t changed;
};

struct encoder_opener *opener_start(const struct encoder_kind *hardware);

// Discard all orders first. Takes NULL.
void opener_stop(struct encoder_opener *opener);

struct encoder_order *opener_order(struct encoder_opener *opener, struct video_settings settings,
                                   bool may_use_hardware);

// Closes and frees it, in whatever state it is. Takes NULL.
void opener_discard(struct encoder_opener *opener, struct encoder_order *order);

// Returns when no order is under way.
void opener_wait(struct encoder_opener *opener);

// For any thread.
void opener_report_fallback(struct encoder_opener *opener, const struct error *cause);
