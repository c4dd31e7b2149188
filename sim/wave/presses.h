// Fingers that hold a dent. A dent is part of the resting shape while it is held, which is what a
// steady force comes to, and becomes a wave when it is let go.
#pragma once

#include "sim/wave/sheet.h"

// Past either limit, the press that has gone longest without an event is let go. Sender 0 stands
// for many, and only the first limit holds for it.
enum { PRESS_LIMIT = 64, SENDER_PRESS_LIMIT = 12 };

struct dent {
  struct spot spot;
  float height;
};

struct press {
  uint32_t sender;
  uint64_t id, last_event;
  struct dent wanted, shown;
  bool is_shown, ripples;
};

// Zero is empty.
struct presses {
  struct press items[PRESS_LIMIT];
  int count;
  uint64_t event_count, steps;
};

// Starts the event's press, or moves it.
void presses_hold(struct presses *presses, struct sheet *sheet, const struct event *event,
                  struct dent dent);

// Ends the event's press or, with no id, all of its sender's.
void presses_release(struct presses *presses, struct sheet *sheet, const struct event *event);

void presses_step(struct presses *presses, struct sheet *sheet);
