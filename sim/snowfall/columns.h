// The open surfaces in each vertical column of a plan, found by depth peeling.
#pragma once

#include "sim/snowfall/overhead.h"
#include "sim/snowfall/scenery.h"

enum { PEEL_LIMIT = 256, SURFACE_LIMIT = 4000000 };

#define FAR_AWAY 1e18f

// A floor with air above it, up to a ceiling.
struct surface {
  float floor, ceiling; // -FAR_AWAY and FAR_AWAY where there is none
  vec3 normal;          // upwards
  uint32_t column;
  uint8_t object;
  bool takes_snow;
};

// A column's surfaces run from the top down, and end with one that has no floor.
struct columns {
  struct plan plan;
  struct surface *surfaces;
  uint32_t *starts; // by column, and one more
};

bool columns_peel(struct columns *columns, const struct scenery *scenery,
                  const struct simulation *simulation, int resolution, struct error *error);
void columns_free(struct columns *columns);

static inline uint32_t plan_count(const struct plan *plan) {
  return (uint32_t)(plan->columns * plan->rows);
}

static inline void plan_centre(const struct plan *plan, uint32_t column, float height, vec3 point) {
  uint32_t row = column / (uint32_t)plan->columns;
  point[0] = (float)(plan->corner[0] + (column % (uint32_t)plan->columns + 0.5) * plan->side);
  point[1] = height;
  point[2] = (float)(plan->corner[1] + (row + 0.5) * plan->side);
}
