// A body of fluid, as the brushes and the simulation see it: a sheet, or a room's surfaces.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/fluid/batch.h"
#include "sim/fluid/dye.h"
#include "sim/picture/source.h"

// Where an emitter is, in terms that only the body need understand.
struct berth {
  int chart;
  float place[2]; // in metres
  double span;    // the length that its size is a share of
  double hue;     // from 0 to 1, and alike for neighbours
};

// Each kind starts its own struct with this. Release it with free().
struct fluid_body {
  const struct fluid_body_type *type;
  const struct fluid_params *params;
  double span;      // the length that a touch's usual radius is a share of
  double cell_size; // along a cell's longer side
  struct dye *dyes[PICTURE_SHEET_LIMIT];
  int dye_count;
};

struct fluid_body_type {
  void (*reset)(struct fluid_body *body);
  void (*splat)(struct fluid_body *body, const struct splat *splat);
  void (*splat_batch)(struct fluid_body *body, struct batch *batch);
  void (*step)(struct fluid_body *body, const struct fluid_params *params, double seconds);
  // A greater viscosity is taken as this.
  double (*viscosity_limit)(const struct fluid_body *body, double seconds);

  // Sets the splat's end, normal and velocity. False if the touch misses.
  bool (*locate)(const struct fluid_body *body, const struct touch *touch, struct splat *splat);
  // Sets its stroke, to start where an earlier one ended.
  void (*join)(const struct fluid_body *body, const float from[3], struct splat *splat);
  // Equal shares of `share`, from 0 to 1, give equal parts of the body. `rise` is a random share.
  struct berth (*berth)(const struct fluid_body *body, double share, double rise);
  // Sets its end, normal and velocity, from a velocity in the berth's terms.
  void (*aim)(const struct fluid_body *body, const struct berth *berth, const float velocity[2],
              struct splat *splat);

  // Where in the world a texel of one of its dyes is, and the other way round, as picture_sheets.
  void (*place_texel)(const struct fluid_body *body, int dye, int column, int row, vec3 point,
                      vec3 normal);
  bool (*find_dye)(const void *body, const float point[3], float reach, float found[3]);
};

// These also declare the channels and the layer. NULL on failure.
struct fluid_body *sheet_body_create(struct simulation *simulation, struct error *error);
struct fluid_body *room_body_create(struct simulation *simulation, const struct room_faces *faces,
                                    struct error *error);
