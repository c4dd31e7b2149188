// The shader against a plain C solver that shares none of its code: the textbook cotangent operator
// on the mesh's own triangles, in doubles, with small steps.
#include "sim/wave/lattice.h"
#include "tests/support/scenes.h"

#include <stdio.h>

struct reference {
  const struct mesh *mesh;
  double (*cotangents)[3]; // of each corner's angle
  double *masses, *heights, *velocities, *forces;
};

static struct reference reference_create(const struct mesh *mesh) {
  uint32_t count = mesh->vertex_count;
  struct reference r = {mesh, allocate(mesh->triangle_count, sizeof *r.cotangents),
                        allocate(4 * count, sizeof(double))};
  r.heights = r.masses + count;
  r.velocities = r.heights + count;
  r.forces = r.velocities + count;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      const uint32_t *v = mesh->triangles[t];
      vec3 a, b, cross;
      glm_vec3_sub(mesh->positions[v[(k + 1) % 3]], mesh->positions[v[k]], a);
      glm_vec3_sub(mesh->positions[v[(k + 2) % 3]], mesh->positions[v[k]], b);
      glm_vec3_cross(a, b, cross);
      r.cotangents[t][k] = glm_vec3_dot(a, b) / glm_vec3_norm(cross);
      r.masses[v[k]] += glm_vec3_norm(cross) / 6;
    }
  }
  return r;
}

static void reference_step(struct reference *r, double speed, double damping, double restore,
                           double step) {
  const struct mesh *mesh = r->mesh;
  memset(r->forces, 0, mesh->vertex_count * sizeof(double));
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      uint32_t a = mesh->triangles[t][(k + 1) % 3], b = mesh->triangles[t][(k + 2) % 3];
      double pull = r->cotangents[t][k] / 2 * (r->heights[b] - r->heights[a]);
      r->forces[a] += pull;
      r->forces[b] -= pull;
    }
  }
  for (uint32_t i = 0; i < mesh->vertex_count; i++) {
    r->velocities[i] += step * (speed * speed * r->forces[i] / r->masses[i] -
                                damping * r->velocities[i] - restore * r->heights[i]);
    r->heights[i] += step * r->velocities[i];
  }
}

// To keep its steps long, the simulation makes a few crowded points heavier on purpose.
static void add_extra_masses(struct reference *r) {
  struct lattice lattice = {0};
  lattice_add_mesh(&lattice, r->mesh);
  float *areas = duplicate(lattice.laplacian.areas, r->mesh->vertex_count, sizeof *areas);
  lattice_finish(&lattice);
  for (uint32_t i = 0; i < r->mesh->vertex_count; i++)
    r->masses[i] += lattice.laplacian.areas[i] - areas[i];
  free(areas);
  lattice_free(&lattice);
}

// Root mean square difference over root mean square height, after two seconds.
static double disagreement(const char *object, int reference_substeps, bool extra_masses) {
  struct scene *scene = test_scene(
      JSON({"objects": {"model": {%s, "size": 1.5}}, "simulations": {
      "w": {"type": "wave", "on": "model", "resolution": 2, "speed": 0, "damping": 0.5, "restore": 0}}}),
            object);
  struct reference r = reference_create(&scene->objects[0].mesh);
  if (extra_masses)
    add_extra_masses(&r);
  test_touch(scene,
             JSON({"type": "impulse", "point": [0.1, 0, 2], "radius": 0.12, "strength": 0.05}));
  test_steps(scene, 1);
  uint32_t count;
  float *heights = test_channel(scene, "w.height", &count);
  for (uint32_t i = 0; i < count; i++)
    r.heights[i] = heights[i];
  free(heights);

  test_set(scene, "w.speed", "0.5");
  test_set(scene, "w.restore", "3");
  test_steps(scene, 120);
  for (int i = 0; i < 120 * reference_substeps; i++)
    reference_step(&r, 0.5, 0.5, 3, 1.0 / 60 / reference_substeps);
  heights = test_channel(scene, "w.height", NULL);
  double difference = 0, size = 0;
  for (uint32_t i = 0; i < count; i++) {
    difference += r.masses[i] * pow(heights[i] - r.heights[i], 2);
    size += r.masses[i] * pow(r.heights[i], 2);
  }
  printf("differs from the reference by %.2f%%\n", 100 * sqrt(difference / size));
  free(heights);
  free(r.cotangents);
  free(r.masses);
  scene_free(scene);
  return sqrt(difference / size);
}

#define SCULPTURE JSON("shape": "sculpture")

TEST(it_agrees_on_the_default_sculpture_given_the_same_extra_masses) {
  assert_between(disagreement(SCULPTURE, 8, true), 0, 0.01);
}

TEST(the_extra_masses_move_it_under_six_percent_from_the_true_equation) {
  assert_between(disagreement(SCULPTURE, 8, false), 0, 0.06);
}

TEST(it_agrees_on_a_real_model) {
  char object[PATH_CAPACITY + 16];
  snprintf(object, sizeof object, JSON("model": "%s"), sample_path("models/rocker-arm.obj").text);
  assert_between(disagreement(object, 40, false), 0, 0.05);
}
