// Guests' sketches: those on show, and those that wait for approval. It has no lock of its own.
#pragma once

#include "protocol/support/allowance.h"
#include "sim/engine/sketch_roll.h"
#include "sim/sketches/sketch.h"

enum { GALLERY_WAITING_LIMIT = 50, GALLERY_USUAL_LIMIT = 100, GALLERY_SENDER_COUNT = 64 };

struct exhibit {
  struct sketch *sketch; // a reference
  uint32_t id;
  uint32_t turn;      // rises with each that is put on show; 0 while it waits
  uint64_t new_until; // a tick
};

// Plain data but for its references, so that it can be copied out from under a lock.
struct gallery {
  struct exhibit exhibits[SKETCH_LIMIT + GALLERY_WAITING_LIMIT + 1]; // in no order
  int count, limit;
  bool needs_approval;
  uint32_t last_id, last_turn;
  uint64_t version; // rises with every change

  uint32_t retired[SKETCH_LIMIT];
  uint32_t retired_count;
  struct allowance of_all_guests;
  struct sender_allowance {
    uint32_t sender;
    struct allowance allowance;
  } senders[GALLERY_SENDER_COUNT];
};

void gallery_init(struct gallery *gallery);
void gallery_copy(struct gallery *copy, const struct gallery *gallery);

// Removes all sketches, which leaves nothing to free.
void gallery_clear(struct gallery *gallery);

// NULL if there is none.
struct exhibit *gallery_find(const struct gallery *gallery, double id);

// Takes over the reference. The oldest leave if there are then too many, on show or waiting.
void gallery_add(struct gallery *gallery, struct exhibit exhibit);

// `now` is in seconds. One that goes on show makes an entrance if a scene sees it before the tick
// `new_until`.
bool gallery_submit(struct gallery *gallery, const struct event *event, double now,
                    uint64_t new_until, struct error *error);
bool gallery_approve(struct gallery *gallery, double id, uint64_t new_until, struct error *error);
bool gallery_remove(struct gallery *gallery, double id, struct error *error);
void gallery_set_rules(struct gallery *gallery, bool needs_approval, int limit);

// Those on show or those waiting, the oldest first. Returns how many.
int gallery_list(const struct gallery *gallery, bool shown,
                 const struct exhibit *list[SKETCH_LIMIT + 1]);

void gallery_call_roll(const struct gallery *gallery, uint64_t tick, struct sketch_roll *roll);

// {approval, limit, shown: [ID…], waiting: [ID…]}
cJSON *gallery_describe(const struct gallery *gallery);
