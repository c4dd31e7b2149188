// A sketch made solid, for the pages to draw.
#pragma once

#include "protocol/snapshots/asset.h"
#include "sim/geometry/mesh.h"
#include "sim/import/image.h"
#include "sim/sketches/sketch.h"

// The mesh is as mesh_inflate() gives it. The caller frees both. This takes some milliseconds, so
// it is not for the tick's thread or the loop's.
void sketch_inflate(const struct sketch *sketch, struct mesh *mesh, struct pixels *colors);

// Adds both as one asset, with the head towards +X, and returns the reference.
// docs/sketch-protocol.md has the layout.
cJSON *sketch_add_body(const struct sketch *sketch, struct assets *assets);
