// Models from users' files.
#pragma once

#include "protocol/support/error.h"
#include "sim/geometry/mesh.h"
#include "sim/support/progress.h"

// Gives one mesh in the file's own coordinates: welded, with no degenerate faces or unused
// vertices, wound consistently, and with a normal at every corner. Safe on any thread, and no file
// can crash or hang the caller. On failure `mesh` is empty.
bool model_import(const char *path, struct mesh *mesh, struct progress *progress,
                  struct error *error);
