#include "tests/gpu/particle_testing.h"

#include "protocol/support/random.h"

#include <stdio.h>

struct cloud cloud_read(struct scene *scene) {
  struct cloud cloud = {.positions = test_channel(scene, "p.position", NULL)};
  cloud.velocities = test_channel(scene, "p.velocity", &cloud.count);
  for (uint32_t i = 0; i < cloud.count; i++)
    require(glm_vec3_isvalid(cloud.positions[i]) && glm_vec3_isvalid(cloud.velocities[i]),
            "particle %u is not finite", i);
  return cloud;
}

void cloud_free(struct cloud *cloud) {
  free(cloud->positions);
  free(cloud->velocities);
}

void scatter_particles(const struct particle_grid *grid, const vec3 centre, double reach,
                       double speed, int axes) {
  struct particle *particles = allocate(grid->count, sizeof *particles);
  uint64_t random = 7;
  for (uint32_t i = 0; i < grid->count; i++) {
    for (int axis = 0; axis < axes; axis++) {
      particles[i].position[axis] = (float)(centre[axis] + random_between(&random, -reach, reach));
      particles[i].velocity[axis] = (float)random_between(&random, -speed, speed);
    }
  }
  gpu_write(grid->particles, 0, grid->count * sizeof *particles, particles);
  free(particles);
}

void require_repeatable(const char *scene_json, const char *touch_json, int ticks) {
  struct cloud clouds[3];
  struct scene *scene = NULL;
  for (int run = 0; run < 3; run++) {
    if (run < 2) {
      scene_free(scene);
      scene = test_scene("%s", scene_json);
    } else {
      scene_reset(scene);
    }
    test_steps(scene, 2);
    test_touch(scene, "%s", touch_json);
    test_steps(scene, ticks);
    clouds[run] = cloud_read(scene);
    assert_memory_equal(clouds[run].positions, clouds[0].positions, clouds[0].count * sizeof(vec3));
  }
  for (int run = 0; run < 3; run++)
    cloud_free(&clouds[run]);
  scene_free(scene);
}

static void set_to_end(struct scene *scene, const struct param *row, bool high) {
  char path[64], value[96];
  snprintf(path, sizeof path, "p.%s", row->name);
  double end = high ? row->high : row->low;
  bool is_point = row->type == PARAM_VECTOR && !row->fewest;
  snprintf(value, sizeof value, is_point ? "%.17g,%.17g,%.17g" : "%.17g", end, end, end);
  test_set(scene, path, value);
}

void run_at_extremes(struct scene *scene, void (*check)(struct scene *scene)) {
  const struct param_table *table = scene->simulations[0].type->params;
  uint64_t random = 3;
  for (int round = 0; round < 6; round++) {
    for (const struct param *row = table->rows; row < table->rows + table->count; row++)
      if (!row->rebuild && row->high > row->low)
        set_to_end(scene, row, round < 2 ? (uint32_t)round : random_below(&random, 2));
    test_touch(scene, JSON({"type": "drag", "point": [0, 0, 0], "velocity": [1e4, -1e4, 1e4], "radius": %g, "strength": %d}),
                            round % 3 ? 1e4 : 1e-6, round % 2 ? 1000 : -1000);
    test_steps(scene, 1);
    check(scene);
  }
}
