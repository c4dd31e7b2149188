// The flow and the dye on a room's surfaces. The flow is kept as its curl, and its stream function
// is solved for over all charts at once. Both are plain numbers, which cross an edge without
// turning, and whatever the solve's error, what leaves one chart enters the next.
#pragma once

#include "sim/fluid/batch.h"
#include "sim/fluid/dye.h"
#include "sim/fluid/lattice.h"
#include "sim/fluid/multigrid.h"

// The shaders of shaders/fluid/room say what the images hold.
struct room_chart {
  struct room_solver *solver;
  struct lattice cells, texels;
  struct fluid_image traits, corners, normals, flow, pushes, paths, ranges;
  struct list_image sources;
  struct list_image stitches[CHART_COUNT]; // by the chart that they are filled from
  struct dye dye;
  GLuint centre_velocities; // once they have been copied
};

// The context owns all that it holds. It must not move once it is made.
struct room_solver {
  struct atlas atlas;
  struct room_chart charts[CHART_COUNT]; // only the first `chart_count`
  int chart_count;
  int margin; // cells beyond each edge
  struct multigrid multigrid;
  struct kernel *advect, *gather, *trace, *carry_dye, *stitch, *push, *paint, *centres;
  struct kernel *push_batch, *paint_batch;
};

// First this, which only lays out the lattices. The resolutions count round the room's plan.
bool room_solver_plan(struct room_solver *solver, const struct atlas *atlas, int resolution,
                      int dye_resolution, double seconds, struct error *error);

// Then this, with a cover for each of its charts, as for faces_from_cover().
void room_solver_build(struct room_solver *solver, struct gpu *gpu, uint8_t *const *covers);

void room_solver_reset(struct room_solver *solver);
void room_solver_splat(struct room_solver *solver, const struct splat *splat);
void room_solver_splat_batch(struct room_solver *solver, struct batch *batch);
void room_solver_step(struct room_solver *solver, const struct fluid_params *params,
                      double seconds);

static inline double room_solver_spacing(const struct room_solver *solver) {
  return solver->charts[0].cells.grid.spacing[0];
}

// A greater viscosity is taken as this.
double room_solver_viscosity_limit(const struct room_solver *solver, double seconds);

// For a channel's `prepare`; the context is a chart.
void room_chart_copy_velocities(void *context);
