// One tick on the grid against all pairs in double precision.
#include "sim/boids/flock.h"
#include "tests/gpu/particle_testing.h"

#define FLOCK(params) JSON({"simulations": {"p": {"type": "boids",) params "}}}"

static double length_of(const double v[3]) {
  return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

static void limit(double v[3], double most) {
  double length = length_of(v);
  for (int axis = 0; axis < 3 && length > most; axis++)
    v[axis] *= most / length;
}

// False if a neighbour is so near the edge of a radius or of the view that rounding decides.
static bool sum_neighbours(const struct boids_params *params, const struct cloud *cloud, uint32_t i,
                           double wanted[3][3], int counts[3]) {
  const double radii[3] = {params->separation_radius, params->alignment_radius,
                           params->cohesion_radius};
  for (uint32_t j = 0; j < cloud->count; j++) {
    double offset[3], ahead = 0;
    for (int axis = 0; axis < 3; axis++) {
      offset[axis] = (double)cloud->positions[j][axis] - cloud->positions[i][axis];
      ahead += offset[axis] * cloud->velocities[i][axis];
    }
    double distance = length_of(offset);
    for (int rule = 0; rule < 3 && distance > 0; rule++) {
      if (fabs(distance - radii[rule]) < 1e-6 * distance)
        return false;
      if (distance > radii[rule])
        continue;
      if (params->field_of_view < 360) {
        double angle = acos(ahead / distance / glm_vec3_norm(cloud->velocities[i])) * 360 / M_PI;
        if (fabs(angle - params->field_of_view) < 1e-3)
          return false;
        if (angle > params->field_of_view)
          continue;
      }
      counts[rule]++;
      for (int axis = 0; axis < 3; axis++)
        wanted[rule][axis] += rule == 0   ? -offset[axis] / (distance * distance)
                              : rule == 1 ? cloud->velocities[j][axis]
                                          : offset[axis];
    }
  }
  return true;
}

static bool next_velocity(const struct boids_params *params, const struct cloud *cloud, uint32_t i,
                          double velocity[3]) {
  const double weights[3] = {params->separation_weight, params->alignment_weight,
                             params->cohesion_weight};
  double wanted[3][3] = {{0}};
  int counts[3] = {0};
  if (!sum_neighbours(params, cloud, i, wanted, counts))
    return false;
  for (int axis = 0; axis < 3; axis++) {
    double x = cloud->positions[i][axis] - params->position.value[axis];
    double wall = fabs(x) > params->bounds.value[axis] / 2 ? -copysign(params->wall_weight, x) : 0;
    velocity[axis] = cloud->velocities[i][axis] + wall / 60;
  }
  for (int rule = 0; rule < 3; rule++) {
    double steering[3], length = length_of(wanted[rule]);
    for (int axis = 0; axis < 3; axis++)
      steering[axis] = counts[rule] ? wanted[rule][axis] / length * params->max_speed -
                                          cloud->velocities[i][axis]
                                    : 0;
    limit(steering, params->max_force);
    for (int axis = 0; axis < 3; axis++)
      velocity[axis] += weights[rule] * steering[axis] / 60;
  }
  limit(velocity, params->max_speed);
  return true;
}

// Checks about a thousand boids. A rule changes a velocity by max_force / 60, or 0.008 by default.
static void require_all_pairs_step(struct scene *scene) {
  struct cloud before = cloud_read(scene);
  test_steps(scene, 1);
  struct cloud after = cloud_read(scene);
  uint32_t checked = 0, unclear = 0;
  for (uint32_t i = 0; i < before.count; i += before.count / 1000 + 1, checked++) {
    double velocity[3];
    bool clear = next_velocity(scene->simulations[0].params, &before, i, velocity);
    unclear += !clear;
    for (int axis = 0; clear && axis < 3; axis++) {
      assert_near(after.velocities[i][axis], velocity[axis], 1e-5);
      assert_near(after.positions[i][axis], before.positions[i][axis] + velocity[axis] / 60, 4e-6);
    }
  }
  assert_true(unclear <= checked / 50);
  cloud_free(&before);
  cloud_free(&after);
}

static const struct particle_grid *grid_of(struct scene *scene) {
  return &((struct flock *)scene->simulations[0].state)->grid;
}

TEST(a_step_equals_all_pairs_spread_out_outside_the_box_and_in_a_clump) {
  struct scene *scene = test_scene(FLOCK(JSON("count": 3001, "bounds": [14, 9, 11])));
  require_all_pairs_step(scene);
  test_steps(scene, 40);
  require_all_pairs_step(scene);
  scatter_particles(grid_of(scene), (vec3){9, -7, 3}, 7, 4, 3);
  require_all_pairs_step(scene);
  scatter_particles(grid_of(scene), (vec3){0.1f, 1, 0.5f}, 0.05, 4, 3);
  require_all_pairs_step(scene);

  test_set(scene, "p.separation_radius", "3.5");
  test_set(scene, "p.alignment_radius", "0.4");
  test_set(scene, "p.cohesion_radius", "0");
  scene_reset(scene);
  require_all_pairs_step(scene);
  scene_free(scene);
}

TEST(so_does_one_with_a_field_of_view_away_from_the_origin) {
  struct scene *scene = test_scene(
      FLOCK(JSON("count": 777, "bounds": 7, "position": [9, 2, -5], "field_of_view": 250)));
  require_all_pairs_step(scene);
  test_set(scene, "p.field_of_view", "70");
  require_all_pairs_step(scene);
  scene_free(scene);
}

TEST(boids_at_one_point_do_not_see_each_other) {
  struct scene *scene = test_scene(FLOCK(JSON("count": 130)));
  scatter_particles(grid_of(scene), (vec3){1, 2, 3}, 0, 2, 3);
  require_all_pairs_step(scene);
  scene_free(scene);
}
