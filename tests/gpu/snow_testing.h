// Reads a scene's snowfall, which is named "s", as `simulate --out` would give it.
#pragma once

#include "protocol/support/random.h"
#include "sim/snowfall/snowpack.h"
#include "tests/support/scenes.h"

struct snow {
  struct scene *scene;
  uint32_t count;
  vec3 *points;
  float *areas, *exposures, *depths;
  double lying; // cubic metres
  float accounts[ACCOUNT_COUNT];
};

static inline void snow_run(struct snow *snow, int ticks) {
  test_steps(snow->scene, ticks);
  const uint32_t *selection = scene_find_channel(snow->scene, "s.depth")->format.selection;
  float *atlas = test_channel(snow->scene, "s.depth", NULL);
  float *accounts = test_channel(snow->scene, "s.accounts", NULL);
  memcpy(snow->accounts, accounts, sizeof snow->accounts);
  snow->lying = 0;
  for (uint32_t i = 0; i < snow->count; i++) {
    snow->depths[i] = atlas[selection[i]];
    snow->lying += (double)snow->depths[i] * snow->areas[i];
  }
  free(accounts);
  free(atlas);
}

static inline struct snow snow_open(struct scene *scene) {
  struct snow snow = {scene};
  snow.points = test_static(scene, "s.points", &snow.count);
  snow.areas = test_static(scene, "s.area", NULL);
  snow.exposures = test_static(scene, "s.exposure", NULL);
  snow.depths = allocate(snow.count, sizeof(float));
  snow_run(&snow, 0);
  return snow;
}

#define GROUND JSON("ground": {"shape": "plane", "size": 4, "segments": 1})
// Its top is 1.6 m square, at a height of 1 m.
#define TABLE JSON("table": {"shape": "box", "size": [1.6, 0.1, 1.6], "position": [0, 0.95, 0]})

static inline struct snow snow_on(const char *objects, const char *params) {
  return snow_open(
      test_scene("{\"objects\": {%s}, \"simulations\": {\"s\": {\"type\": \"snowfall\", %s}}}",
                 objects, params));
}

static inline void snow_close(struct snow *snow) {
  free(snow->points);
  free(snow->areas);
  free(snow->exposures);
  free(snow->depths);
  scene_free(snow->scene);
}

// The cell nearest to a point.
static inline uint32_t snow_cell(const struct snow *snow, float x, float y, float z) {
  uint32_t best = 0;
  for (uint32_t i = 0; i < snow->count; i++)
    if (glm_vec3_distance2(snow->points[i], (vec3){x, y, z}) <
        glm_vec3_distance2(snow->points[best], (vec3){x, y, z}))
      best = i;
  return best;
}

static inline float snow_depth(const struct snow *snow, float x, float y, float z) {
  return snow->depths[snow_cell(snow, x, y, z)];
}

// The share of what fell that the accounts cannot find.
static inline double snow_missing(const struct snow *snow) {
  const float *accounts = snow->accounts;
  double gone =
      (double)accounts[ACCOUNT_MELTED] + accounts[ACCOUNT_COMPACTED] + accounts[ACCOUNT_LEFT];
  return 1 - (snow->lying + gone) / accounts[ACCOUNT_FELL];
}

// The share of `rays` random directions, normal about `mean`, in which a point sees the sky.
static inline float snow_cast_exposure(const struct scene *scene, const vec3 point, vec3 mean,
                                       float spread_degrees, int rays, uint64_t *random) {
  vec3 across, along;
  glm_vec3_normalize(mean);
  glm_vec3_crossn(mean, GLM_XUP, across);
  glm_vec3_cross(mean, across, along);
  int open = 0;
  for (int ray = 0; ray < rays; ray++) {
    float away = glm_rad(spread_degrees) * sqrtf(-2 * logf(random_between(random, 1e-9, 1)));
    float turn = random_between(random, 0, 2 * M_PI);
    vec3 direction;
    glm_vec3_scale(mean, cosf(away), direction);
    glm_vec3_muladds(across, sinf(away) * cosf(turn), direction);
    glm_vec3_muladds(along, sinf(away) * sinf(turn), direction);
    bool hidden = false;
    for (int k = 0; !hidden && k < scene->spec.object_count; k++) {
      const struct object *object = &scene->objects[k];
      vec3 origin, local;
      object_point_to_local(object, (vec3){point[0], point[1] + 2e-4f, point[2]}, origin);
      glm_mat4_mulv3((vec4 *)object->to_local, direction, 0, local);
      hidden = bvh_cast(&object->bvh, origin, local, 1e6f, &(struct mesh_hit){0});
    }
    open += !hidden;
  }
  return (float)open / (float)rays;
}
