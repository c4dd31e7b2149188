// Everyone's strokes, and the queue of what they have asked for. A tick does a bounded share of it.
#pragma once

#include "sim/spray/stroke.h"

enum { STROKE_LIMIT = 4096, REQUEST_LIMIT = 4096 };

struct request {
  uint64_t stroke, tick;
  struct aim aim;
  int passes_made;
  size_t sprayed_end; // where its tiles end among those that the can sprayed this tick
  bool is_undo;
  bool is_first; // of its stroke
  bool has_hit;
  uint32_t sender;
};

// Strokes and requests are numbered from 1, and kept in rings. A full queue refuses new requests.
struct painters {
  struct stroke strokes[STROKE_LIMIT];
  struct request requests[REQUEST_LIMIT];
  uint64_t latest_requests[STROKE_LIMIT]; // by stroke
  uint64_t stroke_count, request_count, requests_done;
  uint64_t tick;
  double work_spent; // beyond what past ticks have paid for
  bool overrun;      // requests were dropped; for the caller to clear
};

// The number of the stroke that an event goes on with or, if there is none, begins.
uint64_t painters_stroke_for(const struct painters *painters, const struct event *event);

void painters_spray(struct painters *painters, const struct touch *touch, const struct aim *aim);
void painters_release(struct painters *painters, const struct event *event);
void painters_undo(struct painters *painters, uint32_t sender);

// Once a tick; it waits for the GPU at most once. `allowance` is in the units of can_spray().
void painters_work(struct painters *painters, struct can *can, struct canvas *canvas,
                   double allowance);
