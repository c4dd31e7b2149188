#include "sim/shapes/tree.h"

enum { TRUNK_POINTS = 9, BOUGH_POINTS = 4, BOUGH_SIDES = 3, TIERS_PER_LEVEL = 3, TOP_SPRAYS = 5 };

static int bough_count(const struct tree_params *params) {
  return (int)round(params->levels * TIERS_PER_LEVEL * 2 * params->branches);
}

double conifer_triangles(const struct tree_params *params) {
  double spray = params->leaves ? LEAF_TRIANGLES : sweep_triangles(1, BOUGH_SIDES);
  return sweep_triangles(TRUNK_POINTS - 1, params->sides) + TOP_SPRAYS * spray +
         bough_count(params) * (sweep_triangles(BOUGH_POINTS - 1, BOUGH_SIDES) +
                                (2 * params->leaf_count + 1) * spray);
}

// A flat shoot of needles, paler at its tip; on a bare tree, the twig that would carry it.
static void add_spray(struct tree *tree, vec3 start, vec3 direction, float length, float light) {
  const struct tree_params *params = tree->params;
  struct leaf spray = {.facing = {0, 1, 0}, .width = 0.42f, .widest = 0.45f, .fold = -0.55f};
  plant_jostle(&tree->random, 0.12f, direction);
  plant_jostle(&tree->random, 0.25f, spray.facing);
  glm_vec3_copy(start, spray.stalk);
  glm_vec3_muladds(direction, 0.002f, spray.stalk); // clear of its neighbour, or they would weld
  glm_vec3_scale(direction, length * params->leaf_size, spray.reach);
  light *= tree_random(tree, 0.8, 1.15);
  plant_color(params->foliage, 0.4f * light, spray.color);
  plant_color(params->foliage, light, spray.tip_color);
  glm_vec3_clamp(spray.tip_color, 0, 1);
  if (params->leaves) {
    plant_add_leaf(tree->mesh, &spray);
    return;
  }
  struct spine_point twig[2] = {{.radius = 0.0012f}};
  glm_vec3_copy(spray.stalk, twig[0].position);
  glm_vec3_add(spray.stalk, spray.reach, twig[1].position);
  plant_color(params->bark, 1, twig[0].color);
  plant_color(params->bark, 1, twig[1].color);
  sweep_add(tree->mesh, &(struct sweep){twig, 2, BOUGH_SIDES, .capped = true});
}

static void add_sprays(struct tree *tree, const struct spine_point *bough, float length) {
  int pairs = tree->params->leaf_count;
  for (int i = 0; i <= 2 * pairs; i++) {
    float share = 0.18f + 0.72f * i / (2 * pairs), sideways = i == 2 * pairs ? 0 : i % 2 ? 1 : -1;
    struct spine_point at;
    vec3 direction, side;
    limb_at(bough, BOUGH_POINTS, share, &at, direction);
    glm_vec3_crossn(direction, GLM_YUP, side);
    glm_vec3_muladds(side, 0.85f * sideways, direction);
    direction[1] -= 0.35f * fabsf(sideways);
    add_spray(tree, at.position, direction, 0.025f + length * (0.5f - 0.3f * share),
              0.5f + 0.65f * share);
  }
}

// Low boughs hang and high ones rise, and all turn up at the tip.
static void add_bough(struct tree *tree, const struct spine_point *from, float height,
                      float around) {
  const struct tree_params *params = tree->params;
  float length =
      (0.02f + 0.42f * sinf(glm_rad(params->spread)) * (1 - height)) * tree_random(tree, 0.8, 1.1);
  float rise = -0.5f + 0.85f * height * height + tree_random(tree, -0.08, 0.08);
  struct spine_point points[BOUGH_POINTS];
  vec3 place = {from->position[0], from->position[1], from->position[2]};
  for (int i = 0; i < BOUGH_POINTS; i++) {
    vec3 heading = {cosf(around), rise + 0.11f * i * i, sinf(around)};
    glm_vec3_copy(place, points[i].position);
    points[i].radius = (0.001f + 0.2f * from->radius) * (1 - (float)i / (BOUGH_POINTS - 1));
    plant_color(params->bark, 0.7f, points[i].color);
    plant_jostle(&tree->random, 0.2f * params->gnarl, heading);
    glm_vec3_muladds(heading, length / (BOUGH_POINTS - 1), place);
  }
  sweep_add(tree->mesh, &(struct sweep){points, BOUGH_POINTS, BOUGH_SIDES, .capped = true});
  add_sprays(tree, points, length);
}

void conifer_grow(struct tree *tree) {
  const struct tree_params *params = tree->params;
  struct spine_point trunk[TRUNK_POINTS], at;
  for (int i = 0; i < TRUNK_POINTS; i++) {
    float share = (float)i / (TRUNK_POINTS - 1), stray = i > 1 ? 0.012f * params->gnarl : 0;
    trunk[i] = (struct spine_point){.position[1] = share,
                                    .radius = params->thickness / 2 * (1 - share) * (i ? 1 : 1.2f)};
    trunk[i].position[0] = tree_random(tree, -stray, stray);
    trunk[i].position[2] = tree_random(tree, -stray, stray);
    plant_color(params->bark, 0.8f, trunk[i].color);
  }
  sweep_add(tree->mesh, &(struct sweep){trunk, TRUNK_POINTS, params->sides, .capped = true});

  vec3 direction;
  int boughs = bough_count(params), tiers = params->levels * TIERS_PER_LEVEL;
  for (int i = 0; i < boughs; i++) {
    int tier = i * tiers / boughs;
    float climb = (tier + 0.5f * ((float)i * tiers / boughs - tier)) / tiers;
    float height = climb * (1.3f - 0.3f * climb); // tiers crowd towards the top
    limb_at(trunk, TRUNK_POINTS, glm_lerp(0.2f * params->trunk, 0.97f, height), &at, direction);
    add_bough(tree, &at, height, i * GOLDEN_ANGLE + tree_random(tree, -0.2, 0.2));
  }
  for (int i = 0; i < TOP_SPRAYS; i++) {
    vec3 axis;
    limb_at(trunk, TRUNK_POINTS, 0.95f + 0.006f * i, &at, axis);
    plant_lean(axis, 0.6f - 0.13f * i, i * GOLDEN_ANGLE, direction);
    add_spray(tree, at.position, direction, 0.04f, 1);
  }
}
