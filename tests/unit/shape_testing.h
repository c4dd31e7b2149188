// Builds generated shapes from settings, and measures them.
#pragma once

#include "sim/geometry/mesh.h"
#include "tests/support/testing.h"

// `settings` is a list such as SETTINGS("sides=8", "size=2,3").
#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})
bool shape_try(const char *name, const char *const *settings, struct mesh *mesh,
               struct error *error);
struct mesh shape_made(const char *name, const char *const *settings);

// Positive for a closed surface that faces outwards.
double enclosed_volume(const struct mesh *mesh);

void assert_extent(const struct mesh *mesh, double x, double y, double z, double tolerance);

// Closed, with each part wound outwards and every normal on the outer side of its triangle.
void assert_watertight(const struct mesh *mesh, const char *name);
