// Prints of feet and hands on the room's real surfaces, which fade by themselves. The pages draw
// them over the scene, so they change nothing that is kept.
#pragma once

#include "sim/engine/scene.h"

enum { PRINT_LIMIT = 768 };

enum print_kind { PRINT_RIGHT_FOOT, PRINT_LEFT_FOOT, PRINT_RIGHT_HAND, PRINT_LEFT_HAND };

// All floats, as it is a channel's item.
struct print {
  vec3 place, normal, color;
  float kind;
  float turn;     // radians to the left: of the front on the floor, and of upright on a wall
  float progress; // from 0 to 1, when it is gone
};

struct print_style {
  const char *name; // as web_client/render/draws/prints.ts knows it
  double seconds;   // that a print lasts at a strength of 1, unless a crowd needs its slot
  bool hands;
  const uint8_t (*palette)[3]; // each person keeps one colour
  uint32_t color_count;
};

struct prints {
  const struct print_style *style;
  const struct simulation *simulation;
  struct channel *channel; // which has the count of slots in use
  // A ring, so that a print keeps its slot and costs the stream next to nothing.
  struct print items[PRINT_LIMIT];
  uint32_t next;
  uint64_t random;
};

// Declares the channel "prints" and its layer.
void prints_init(struct prints *prints, struct simulation *simulation,
                 const struct print_style *style);
void prints_reset(struct prints *prints);
void prints_step(struct prints *prints, double strength, double seconds);
