// What trees, flowers and L-systems share: colours, leaves and chance.
#pragma once

#include "protocol/support/random.h"
#include "sim/geometry/mesh.h"

// Radians. Things set this far apart round a stem never line up.
#define GOLDEN_ANGLE 2.3999632f

enum { LEAF_TRIANGLES = 2 };

// A kite, folded along its midrib, that faces roughly along `facing`.
struct leaf {
  vec3 stalk;
  vec3 reach; // from the stalk to the tip
  vec3 facing;
  float width;  // against its length
  float widest; // where along it, from 0 to 1
  float fold;   // how far its edges rise, against its width; below 0 they hang
  vec3 color, tip_color;
};

void plant_add_leaf(struct mesh *mesh, const struct leaf *leaf);

// From a parameter's sRGB to a corner's linear colour.
void plant_color(const double srgb[3], float brightness, vec3 color);

// Adds a random vector of up to `amount` along each axis, and makes the result a unit vector.
void plant_jostle(uint64_t *random, float amount, vec3 direction);

// The unit vector that leans `lean` radians from a unit `axis`, at `around` radians round it.
void plant_lean(const vec3 axis, float lean, float around, vec3 out);
