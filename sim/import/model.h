// Models from users' files. Each is read by a second copy of the running program, which a
// constructor diverts before main().
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/progress.h"
#include "sim/geometry/mesh.h"

enum {
  MODEL_FILE_LIMIT = 500000000, // bytes, of the model and of each side file
  MODEL_MATERIAL_LIMIT = 4096,
  MODEL_TEXTURE_BYTES_LIMIT = 128000000, // over all materials
};
#define MODEL_COORDINATE_LIMIT 1e12
#define MODEL_FACTOR_LIMIT 1e6f   // of any number in a material
#define MODEL_DETAIL_DISTANCE 1e4 // sizes; a float's steps are then a thousandth of the model

// Gives one mesh in the file's own coordinates, less its `origin`: welded, with no degenerate faces
// or unused vertices, wound consistently, and with a normal at every corner. Safe on any thread,
// and no file can crash or hang the caller. On failure `mesh` is empty.
bool model_import(const char *path, struct mesh *mesh, struct progress *progress,
                  struct error *error);

// Whether the file's format says which way is up.
bool model_states_up(const char *path);

// What the process that reads the file may use.
struct import_budget {
  double seconds;
  uint64_t memory; // bytes
};
#define MODEL_IMPORT_BUDGET ((struct import_budget){.seconds = 120, .memory = 4000000000})

bool model_import_within(const char *path, struct import_budget budget, struct mesh *mesh,
                         struct progress *progress, struct error *error);
