// A heavy model, as a 3D scanner would give it.
#pragma once

#include "sim/geometry/mesh.h"
#include "tests/support/testing.h"

// Refines the mesh to `triangles`, moves each vertex along its normal by up to `roughness` times
// the length of an edge, and writes it as a PLY file in the scratch folder.
struct path made_up_scan(const char *name, struct mesh *mesh, uint32_t triangles, float roughness);
