// Which guests' sketches are on show. Simulations move them by number; pages have their bodies.
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { SKETCH_LIMIT = 200 };

struct sketch_entry {
  uint32_t id;     // from 1
  bool is_new;     // it has only just been put on show, and should make an entrance
  bool faces_left; // as it was drawn
};

// The oldest first.
struct sketch_roll {
  struct sketch_entry entries[SKETCH_LIMIT];
  int count;
  uint32_t retired[SKETCH_LIMIT]; // the latest to have made way for newer ones, and zeros
};
