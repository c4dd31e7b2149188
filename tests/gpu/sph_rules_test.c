// One substep on the grid against all pairs in double precision, in physical units.
#include "sim/sph/liquid.h"
#include "tests/gpu/particle_testing.h"

#define H 0.06
#define B 200.0
#define REST 1000.0
#define VISCOSITY 2.0
#define DAMPING 0.1
#define WALL 3000.0

static double distance_between(const struct cloud *cloud, uint32_t i, uint32_t j, double away[3]) {
  for (int axis = 0; axis < 3; axis++)
    away[axis] = (double)cloud->positions[i][axis] - cloud->positions[j][axis];
  return sqrt(away[0] * away[0] + away[1] * away[1] + away[2] * away[2]);
}

static double *find_densities(const struct cloud *cloud, int dimensions, double mass) {
  double *densities = allocate(cloud->count, sizeof *densities), away[3];
  double poly6 = dimensions == 2 ? 4 / (M_PI * pow(H, 8)) : 315 / (64 * M_PI * pow(H, 9));
  for (uint32_t i = 0; i < cloud->count; i++) {
    for (uint32_t j = 0; j < cloud->count; j++) {
      double r = distance_between(cloud, i, j, away);
      densities[i] += r < H ? mass * poly6 * pow(H * H - r * r, 3) : 0;
    }
  }
  return densities;
}

static double pressure(double density) {
  return B * fmax(pow(fmin(density / REST, 2), 7) - 1, 0);
}

// Returns the sum of the terms' sizes, which rounding errors grow with.
static double accelerate(const struct cloud *cloud, const double *densities, uint32_t i,
                         int dimensions, double mass, double acceleration[3]) {
  double spiky = dimensions == 2 ? -30 / (M_PI * pow(H, 5)) : -45 / (M_PI * pow(H, 6));
  double laplacian = dimensions == 2 ? 40 / (M_PI * pow(H, 5)) : 45 / (M_PI * pow(H, 6)), size = 0;
  for (uint32_t j = 0; j < cloud->count; j++) {
    double away[3], slip[3], closing = 0, r = distance_between(cloud, i, j, away);
    if (j == i || r >= H)
      continue;
    for (int axis = 0; axis < 3; axis++) {
      slip[axis] = cloud->velocities[j][axis] - cloud->velocities[i][axis];
      closing += slip[axis] * away[axis] / r;
    }
    double mean_pressure = (pressure(densities[i]) + pressure(densities[j]) +
                            DAMPING * REST * sqrt(7 * B / REST) * closing) /
                           2;
    for (int axis = 0; axis < 3; axis++) {
      double term = mass / densities[j] / densities[i] *
                    (-mean_pressure * spiky * (H - r) * (H - r) * away[axis] / r +
                     VISCOSITY * slip[axis] * laplacian * (H - r));
      acceleration[axis] += term;
      size += fabs(term);
    }
  }
  return size;
}

static void require_all_pairs_substep(struct scene *scene, int dimensions, double mass) {
  const struct liquid *liquid = scene->simulations[0].state;
  double step = liquid->pacing.substep, wall = 0.5 - liquid->tank.spacing / 2;
  struct cloud before = cloud_read(scene);
  float *exported = test_channel(scene, "p.density", NULL);
  liquid_substep(liquid);
  struct cloud after = cloud_read(scene);
  double *densities = find_densities(&before, dimensions, mass);
  int pressed = 0;
  for (uint32_t i = 0; i < before.count; i++) {
    assert_near(exported[i], densities[i], 1e-5 * densities[i]);
    pressed += densities[i] > REST;
    double acceleration[3] = {0};
    double size = accelerate(&before, densities, i, dimensions, mass, acceleration);
    for (int axis = 0; axis < 3; axis++) {
      double x = before.positions[i][axis];
      acceleration[axis] += (axis == 1 ? -9.81 : 0) - copysign(WALL * fmax(fabs(x) - wall, 0), x);
      double velocity = before.velocities[i][axis] + step * acceleration[axis];
      assert_near(after.velocities[i][axis], velocity, 2e-6 + 2e-5 * step * size);
      assert_near(after.positions[i][axis], x + step * velocity, 1e-6);
    }
  }
  assert_true(pressed > 10);
  free(densities);
  free(exported);
  cloud_free(&before);
  cloud_free(&after);
}

static void compare(int dimensions, double reach, double mass) {
  struct scene *scene = test_scene(
      JSON({"simulations": {"p": {"type": "sph", "dimensions": %d, "count": 1001, "smoothing": %g, "mass": %g,
      "stiffness": %g, "viscosity": %g, "damping": %g, "wall": %g, "friction": 0, "max_step": 0.001}}}),
           dimensions, H, mass, B, VISCOSITY, DAMPING, WALL);
  const struct liquid *liquid = scene->simulations[0].state;
  test_steps(scene, 1);
  float by_the_walls = (float)(0.497 - reach);
  scatter_particles(&liquid->grid, (vec3){by_the_walls, -by_the_walls, 0}, reach, 0.3, dimensions);
  require_all_pairs_substep(scene, dimensions, mass);
  scene_free(scene);
}

TEST(a_substep_equals_all_pairs) {
  compare(2, 0.3, 0.3);
  compare(3, 0.13, 0.016);
}

TEST(so_does_one_of_a_clump_narrower_than_the_kernel) {
  compare(2, 0.02, 0.005);
  compare(3, 0.02, 0.00025);
}
