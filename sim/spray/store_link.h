// Ties one simulation's canvas to the painting that is kept in the state folder. With no state
// folder, all of this does nothing.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/geometry/texel_map.h"
#include "sim/spray/canvas.h"
#include "sim/spray/paint_transfer.h"
#include "sim/spray/store.h"

// Zero is ready to open, or to close.
struct store_link {
  struct store *store;
  struct canvas *canvas;
  struct painting *own; // until the store has taken it
  struct paint_transfer transfer;
  uint64_t planned_for; // the checksum of the surface that `transfer` starts from
  uint64_t version;     // of the store, when the canvas last took its paint
  bool on_room[OBJECT_LIMIT];
  bool inherited; // the paint came from another room
};

// Puts the kept painting on the canvas, but leaves it to whoever is painting it now.
bool store_link_open(struct store_link *link, const struct simulation *simulation,
                     const struct texel_map *map, struct canvas *canvas, struct error *error);

// Call it as soon as the simulation runs. The first call takes the painting over, with whatever has
// been added since it was opened, and returns true.
bool store_link_take_over(struct store_link *link);

// Passes on the tiles that canvas_update_picture() counted, or that the canvas was wiped.
void store_link_update(struct store_link *link, uint32_t changed_count);
void store_link_wipe(struct store_link *link);

void store_link_close(struct store_link *link);
