// Where blades grow, in the world as it stood when the scene was loaded.
#pragma once

#include "sim/grass/params.h"
#include "sim/scatter/ground.h"

// Blades are grouped by object: those of part k run from firsts[k] up to firsts[k + 1].
struct sowing {
  vec3 *roots, *normals;
  uint32_t firsts[OBJECT_LIMIT + 1];
};

// By area, thinned by the focus. Blades near the centre come first, so that they are drawn first.
bool sow_by_area(struct sowing *sowing, const struct ground *ground,
                 const struct grass_params *params, uint64_t seed, struct error *error);

// An equal share round each of `clumps`.
void sow_in_clumps(struct sowing *sowing, const struct ground *ground,
                   const struct grass_params *params, uint64_t seed, vec3 *clumps,
                   uint32_t clump_count);

void sowing_free(struct sowing *sowing);
