#include "sim/shapes/plant.h"
#include "sim/shapes/sizing.h"
#include "sim/shapes/sweep.h"

enum { STEM_POINTS = 4, STEM_SIDES = 3, HEART_SIDES = 6 };

struct flower_params {
  int petals, leaves;
  double head, cup, heart_size;
  double petal[3], heart[3], foliage[3];
};

#define PARAMS_STRUCT struct flower_params
static const struct param rows[] = {
    {PARAM(petals), PARAM_INTEGER, "10", 3, 60, "", "Petals round the heart", .rebuild = true},
    {PARAM(head), PARAM_NUMBER, "0.2", 0.02, 2, "", "Width of the bloom against the stem's length",
     .rebuild = true},
    {PARAM(cup), PARAM_NUMBER, "10", -60, 80, "°", "How far the petals rise", .rebuild = true},
    {PARAM(heart_size), PARAM_NUMBER, "0.3", 0.05, 0.8, "", "Width of the heart against the bloom",
     .rebuild = true},
    {PARAM(leaves), PARAM_INTEGER, "2", 0, 20, "", "Leaves on the stem", .rebuild = true},
    {PARAM(petal), PARAM_COLOR, "#ffffff", 0, 0, "", "Colour of the petals", .rebuild = true},
    {PARAM(heart), PARAM_COLOR, "#f5b80f", 0, 0, "", "Colour of the heart", .rebuild = true},
    {PARAM(foliage), PARAM_COLOR, "#5c8a35", 0, 0, "", "Colour of the stem and leaves",
     .rebuild = true},
};

static void add_bloom(struct mesh *mesh, const struct flower_params *params, vec3 centre, vec3 axis,
                      uint64_t *random) {
  float radius = params->head / 2, heart_radius = radius * params->heart_size;
  for (int i = 0; i < params->petals; i++) {
    struct leaf petal = {
        .width = fminf(5.6f / params->petals, 1.25f), .widest = 0.78f, .fold = 0.25f};
    float rise = glm_rad(params->cup + random_between(random, -7, 7));
    plant_lean(axis, GLM_PI_2f - rise, 2 * GLM_PIf * i / params->petals, petal.reach);
    glm_vec3_scale(petal.reach, radius * random_between(random, 0.9, 1), petal.reach);
    glm_vec3_copy(centre, petal.stalk);
    glm_vec3_muladds(petal.reach, 0.03f, petal.stalk);
    glm_vec3_copy(axis, petal.facing);
    plant_color(params->petal, 0.6f, petal.color);
    plant_color(params->petal, 1, petal.tip_color);
    plant_add_leaf(mesh, &petal);
  }
  struct spine_point heart[2] = {{.radius = heart_radius}};
  for (int i = 0; i < 2; i++) {
    glm_vec3_copy(centre, heart[i].position);
    glm_vec3_muladds(axis, heart_radius * (0.5f + 0.5f * i), heart[i].position);
    plant_color(params->heart, 0.7f + 0.3f * i, heart[i].color);
  }
  sweep_add(mesh, &(struct sweep){heart, 2, HEART_SIDES});
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct flower_params *params = request->params;
  uint64_t random = request->seed;
  struct spine_point stem[STEM_POINTS];
  for (int i = 0; i < STEM_POINTS; i++) {
    float height = sqrtf((float)i / (STEM_POINTS - 1)); // most points where it bows
    stem[i] = (struct spine_point){{0, height, 0.1f * powf(height, 4)}, 0.007f - 0.002f * height};
    plant_color(params->foliage, 0.3f + 0.7f * height, stem[i].color);
  }
  sweep_add(mesh, &(struct sweep){stem, STEM_POINTS, STEM_SIDES});
  for (int i = 0; i < params->leaves; i++) {
    struct leaf leaf = {.facing = {0, 1, 0}, .width = 0.2f, .widest = 0.45f, .fold = 0.4f};
    glm_vec3_scale(stem[1].position, 0.3f + 0.6f * i / params->leaves, leaf.stalk);
    plant_lean(GLM_YUP, random_between(&random, 0.5, 0.9), i * GOLDEN_ANGLE, leaf.reach);
    glm_vec3_scale(leaf.reach, 0.28f, leaf.reach);
    plant_color(params->foliage, 0.5f, leaf.color);
    plant_color(params->foliage, 1, leaf.tip_color);
    plant_add_leaf(mesh, &leaf);
  }
  add_bloom(mesh, params, stem[STEM_POINTS - 1].position, (vec3){0, 0.9165f, 0.4f}, &random);
  shape_stand(mesh, request);
  mesh->has_color = true;
  return true;
}

const struct shape_type flower_shape = {"flower", "One bloom on a stem; the size is its height",
                                        PARAM_TABLE(rows), build};
