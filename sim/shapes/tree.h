// The kinds of tree. Each knows its triangles before it grows, and grows about 1 high from the
// origin.
#pragma once

#include "sim/shapes/plant.h"
#include "sim/shapes/sweep.h"

enum tree_kind { TREE_BROADLEAF, TREE_CONIFER };

struct tree_params {
  int kind, levels, sides, leaf_count, variant;
  double branches, spread, thickness, trunk, gnarl, leaf_size;
  double bark[3], foliage[3];
  bool leaves;
};

struct tree {
  const struct tree_params *params;
  struct mesh *mesh;
  uint64_t seed, random;
};

double broadleaf_triangles(const struct tree_params *params);
void broadleaf_grow(struct tree *tree);

double conifer_triangles(const struct tree_params *params);
void conifer_grow(struct tree *tree);

static inline float tree_random(struct tree *tree, double low, double high) {
  return (float)random_between(&tree->random, low, high);
}

// The place, radius and direction at `share` of the way along a limb.
void limb_at(const struct spine_point *points, uint32_t count, float share, struct spine_point *at,
             vec3 direction);
