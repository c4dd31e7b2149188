// Where the fluid lies in the world: on one rectangle, or on four that make a ring of walls. Places
// on it are in metres from its lower left corner.
#pragma once

#include "sim/engine/touch.h"
#include "sim/fluid/params.h"

struct panel {
  vec3 origin, right, normal;
  float start, width; // along the sheet
};

struct fluid_sheet {
  struct panel panels[4];
  int panel_count;
  vec3 up;
  float size[2];
  bool wraps, mirrored;
};

struct fluid_sheet fluid_sheet_place(const struct fluid_params *params, const double room[3]);

// Returns the panel that the place is on.
const struct panel *fluid_sheet_to_world(const struct fluid_sheet *sheet, const float place[2],
                                         vec3 point);

// Where a touch lands, which may be beyond the edges, and its velocity along the sheet. False for a
// ray that misses.
bool fluid_sheet_locate(const struct fluid_sheet *sheet, const struct touch *touch, float place[2],
                        float velocity[2]);

// The short way round.
float fluid_sheet_across(const struct fluid_sheet *sheet, float from, float to);
