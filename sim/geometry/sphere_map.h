// A one-to-one map of a closed surface of genus 0 onto the unit sphere, with areas nearly kept.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/progress.h"
#include "sim/geometry/sphere_math.h"

// The mesh must be one closed, manifold part of genus 0. Fills a place for each vertex.
bool sphere_map_build(const struct mesh *mesh, struct precise *places, struct progress *progress,
                      struct error *error);

// Whether no triangle is turned over, and together they cover the unit sphere once.
bool sphere_map_is_sound(const struct mesh *mesh, const struct precise *places);
