// A drawing made solid: a photograph or a scan of white paper, or a picture with a clear ground.
#pragma once

#include "protocol/support/error.h"
#include "sim/geometry/mesh.h"

// The body is as mesh_inflate() gives it, with one material that holds the drawing's colours as a
// PNG. Errors do not name the file.
bool drawing_inflate(const struct bytes *file, struct mesh *mesh, struct error *error);
