// The surface that waves run on, and the ways to disturb it. The work that they do in one tick is
// bounded, so that no crowd of wide touches can slow the show.
#pragma once

#include "sim/engine/simulation.h"
#include "sim/geometry/light_copy.h"
#include "sim/wave/footprint.h"
#include "sim/wave/solver.h"

// Strokes past a tick's budget wait for a later tick. When this many wait, more are lost.
enum { BACKLOG_LIMIT = 256 };

// It lifts the surface or, as a brush, sets what it is given of the medium.
struct stroke {
  struct spot spot;
  float height;
  bool brush;
  struct optional_number speed, absorption; // with neither, a brush restores the medium
};

struct sheet {
  const struct simulation *simulation;
  struct atlas atlases[OBJECT_LIMIT];     // empty with the mesh method
  struct light_copy copies[OBJECT_LIMIT]; // of heavy models, with the mesh method
  struct lattice lattice;
  struct wave_solver solver;
  struct footprint footprint;
  float *first_speeds, *first_absorptions; // the shares before any brush
  bool first_varied;
  int64_t points_left; // of this tick's budget
  struct stroke backlog[BACKLOG_LIMIT];
  int backlog_first, backlog_count;
};

// The sheet starts as zeros. Free it even after a failure.
bool sheet_create(struct sheet *sheet, const struct simulation *simulation, struct error *error);
void sheet_free(struct sheet *sheet);
void sheet_reset(struct sheet *sheet);

// Of a touch that gives none, on the whole.
float sheet_usual_radius(const struct sheet *sheet);

// The spot of a usual touch. False if the object, which may be NULL, is not part of the sheet.
bool sheet_locate(const struct sheet *sheet, const struct object *object,
                  const struct mesh_hit *hit, struct spot *spot);

static inline bool sheet_has_time(const struct sheet *sheet) {
  return sheet->points_left > 0;
}

void sheet_stroke(struct sheet *sheet, struct stroke stroke);

static inline void sheet_lift(struct sheet *sheet, struct spot spot, float height) {
  sheet_stroke(sheet, (struct stroke){spot, height});
}

// Adds to the resting shape, at once.
void sheet_dent(struct sheet *sheet, struct spot spot, float height);

// Catches up with waiting strokes as far as it may, and moves the waves on.
void sheet_step(struct sheet *sheet, double seconds);
