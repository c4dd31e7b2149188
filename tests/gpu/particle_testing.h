// For the tests and benchmarks of flocks and liquids.
#pragma once

#include "sim/particles/grid.h"
#include "tests/support/scenes.h"

// A scene's simulation "p", copied from the GPU.
struct cloud {
  uint32_t count;
  vec3 *positions, *velocities;
};

// Fails the test if any value is not finite.
struct cloud cloud_read(struct scene *scene);
void cloud_free(struct cloud *cloud);

// Puts the particles anywhere within `reach` of `centre`, at up to `speed`, on the first `axes`.
void scatter_particles(const struct particle_grid *grid, const vec3 centre, double reach,
                       double speed, int axes);

// Runs two copies of a scene with one touch, and requires the same bytes of both, and after a
// reset.
void require_repeatable(const char *scene_json, const char *touch_json, int ticks);

// Steps with every live number at its lowest, at its highest, and at seeded mixtures of the two.
void run_at_extremes(struct scene *scene, void (*check)(struct scene *scene));
