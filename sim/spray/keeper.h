// Ties one simulation's canvas to the painting that is kept in the state folder. With no state
// folder, all of this does nothing.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/geometry/texel_map.h"
#include "sim/spray/canvas.h"
#include "sim/spray/carry.h"
#include "sim/spray/store.h"

// Zero is ready to open, or to close.
struct keeper {
  struct store *store;
  struct canvas *canvas;
  struct painting *own; // until the store has taken it
  struct carry carry;
  uint64_t planned_for; // the checksum of the surface that `carry` starts from
  uint64_t version;     // of the store, when the canvas last took its paint
};

// Puts the kept painting on the canvas, but leaves it to whoever is painting it now.
bool keeper_open(struct keeper *keeper, const struct simulation *simulation,
                 const struct texel_map *map, struct canvas *canvas, struct error *error);

// Call it as soon as the simulation runs. The first call takes the painting over, with whatever has
// been added since it was opened, and returns true.
bool keeper_take_over(struct keeper *keeper);

// Passes on the tiles that canvas_develop() counted, or that the canvas was wiped.
void keeper_keep(struct keeper *keeper, uint32_t changed_count);
void keeper_wipe(struct keeper *keeper);

void keeper_close(struct keeper *keeper);
