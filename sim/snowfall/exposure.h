// The share of the flakes' directions from which each cell can be seen, by shadow maps.
#pragma once

#include "sim/gpu/list_image.h"
#include "sim/snowfall/cells.h"

// How flakes come down.
struct fall {
  double slant[2]; // how far their mean path goes in X and Z for each metre that it rises
  double spread;   // radians
};

struct exposure {
  const struct cells *cells;
  struct overhead overhead;
  struct kernel *draw, *gather;
  struct list_image places, normals;
  GLuint sums;
  int map_side, direction_limit;
  uint32_t triangle_count;
  vec3 (*batch_boxes)[2]; // round each run of triangles that is drawn or skipped as one
  vec3 low, high;         // of the cells

  float *values;
  struct fall shown;   // what the values are for
  struct fall working; // what the sums are for
  int done;            // directions in the sums
  uint32_t drawn;      // triangles in the next one's map
};

struct fall fall_in_wind(const struct param_vector *wind, double fall_speed, double spread_degrees);

void exposure_init(struct exposure *exposure, struct gpu *gpu, const struct scenery *scenery,
                   const struct cells *cells, int directions);
void exposure_free(struct exposure *exposure);

// Brings the values up to date at once.
void exposure_find(struct exposure *exposure, struct fall fall);

// Does a tick's share of bringing them up to date. True if they have just changed.
bool exposure_follow(struct exposure *exposure, struct fall fall);
