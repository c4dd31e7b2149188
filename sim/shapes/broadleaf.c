#include "protocol/support/memory.h"
#include "sim/shapes/tree.h"

enum { MOST_POINTS = 7 };

struct limb {
  int level;
  double number; // among those of its level
  vec3 start, direction;
  float length, radius;
};

static uint32_t points_at(const struct tree_params *params, int level) {
  return level == params->levels ? 2 + !params->leaves : LARGER(MOST_POINTS - level, 3);
}

static uint32_t sides_at(const struct tree_params *params, int level) {
  return (uint32_t)fmax(round(params->sides * pow(0.7, level)), 3);
}

static double limbs_at(const struct tree_params *params, int level) {
  return level ? round(limbs_at(params, level - 1) * params->branches) : 1;
}

double broadleaf_triangles(const struct tree_params *params) {
  double count =
      limbs_at(params, params->levels) * params->leaves * params->leaf_count * LEAF_TRIANGLES;
  for (int level = 0; level <= params->levels; level++)
    count += limbs_at(params, level) *
             sweep_triangles(points_at(params, level) - (level == params->levels),
                             sides_at(params, level));
  return count;
}

// The limbs of a level are dealt out unevenly to those below. So each has a random number of
// branches, at least one, and yet the total is known beforehand.
static double first_child(const struct tree *tree, int level, double number) {
  double limbs = limbs_at(tree->params, level), children = limbs_at(tree->params, level + 1);
  uint64_t random = tree->seed + ((uint64_t)level << 40) + (uint64_t)number;
  double jitter = number > 0 && number < limbs ? random_between(&random, -0.5, 0.5) : 0;
  return round(number * children / limbs + jitter);
}

// Leaves face away from the crown's middle and darken towards it, which gives the crown its form.
static void add_leaves(struct tree *tree, const struct spine_point *twig, uint32_t count) {
  const struct tree_params *params = tree->params;
  float tint = tree_random(tree, -1, 1), size = 0.045f * params->leaf_size;
  for (int i = 0; i < params->leaf_count; i++) {
    struct spine_point at;
    struct leaf leaf = {.width = 0.68f, .widest = 0.42f, .fold = -0.25f};
    limb_at(twig, count, tree_random(tree, 0, 1), &at, leaf.reach);
    for (int axis = 0; axis < 3; axis++)
      leaf.stalk[axis] = at.position[axis] + tree_random(tree, -0.7, 0.7) * size;
    glm_vec3_sub(leaf.stalk, (vec3){0, 0.24f + 0.34f * params->trunk, 0}, leaf.facing);
    float light =
        glm_clamp(0.3f + 1.7f * glm_vec3_norm(leaf.facing) + 0.6f * leaf.facing[1], 0.3f, 1.25f);
    glm_vec3_normalize(leaf.facing);
    leaf.facing[1] += 0.35f;
    plant_jostle(&tree->random, 0.5f, leaf.facing);
    plant_lean(leaf.facing, GLM_PI_2f, tree_random(tree, 0, 2 * M_PI), leaf.reach);
    glm_vec3_scale(leaf.reach, size * tree_random(tree, 0.7, 1.25), leaf.reach);
    plant_color(params->foliage, light * tree_random(tree, 0.8, 1.15), leaf.color);
    leaf.color[0] *= 1 + 0.3f * tint * (1 - params->foliage[0]);
    glm_vec3_clamp(leaf.color, 0, 1);
    glm_vec3_copy(leaf.color, leaf.tip_color);
    plant_add_leaf(tree->mesh, &leaf);
  }
}

static void trace_limb(struct tree *tree, const struct limb *limb, struct spine_point *points,
                       uint32_t count) {
  const struct tree_params *params = tree->params;
  bool trunk = !limb->level, twig = limb->level == params->levels;
  vec3 place, heading;
  glm_vec3_copy((float *)limb->start, place);
  glm_vec3_copy((float *)limb->direction, heading);
  for (uint32_t i = 0; i < count; i++) {
    float share = (float)i / (count - 1), flare = trunk ? 0.55f * expf(-9 * share) : 0;
    glm_vec3_copy(place, points[i].position);
    points[i].radius = limb->radius * (twig ? 1 - share * share : 1 - 0.32f * share + flare);
    plant_color(params->bark, tree_random(tree, 0.85, 1.1) * (1 - 0.7f * flare), points[i].color);
    glm_vec3_clamp(points[i].color, 0, 1);
    glm_vec3_muladds(heading, limb->length * (trunk ? params->trunk : 1) / (count - 1), place);
    heading[1] += trunk ? 0.3f : heading[1] < 0 ? 0.25f : 0.05f; // towards the light
    plant_jostle(&tree->random, params->gnarl * (trunk ? 0.25f : 0.6f), heading);
  }
}

static void grow_limb(struct tree *tree, const struct limb *limb) {
  const struct tree_params *params = tree->params;
  struct spine_point points[MOST_POINTS];
  uint32_t count = points_at(params, limb->level);
  trace_limb(tree, limb, points, count);
  float around = tree_random(tree, 0, 2 * M_PI);
  sweep_add(tree->mesh, &(struct sweep){points, count, sides_at(params, limb->level),
                                        .capped = true, .roll = around});
  if (limb->level == params->levels) {
    if (params->leaves)
      add_leaves(tree, points, count);
    return;
  }
  double first = first_child(tree, limb->level, limb->number);
  int children = (int)(first_child(tree, limb->level, limb->number + 1) - first);
  float lean = glm_rad(params->spread) * (0.95f + 0.35f * limb->level / params->levels);
  for (int i = 0; i < children; i++) {
    // The first carries the limb on. The others leave it lower down, and lean further.
    float lowest = limb->level ? 0.25f : 0.6f;
    float share = i ? 1 - (1 - lowest) * (i - tree_random(tree, 0.1, 0.7)) / (children - 1) : 0.97f;
    struct limb child = {limb->level + 1, first + i};
    struct spine_point at;
    vec3 axis;
    limb_at(points, count, share, &at, axis);
    glm_vec3_copy(at.position, child.start);
    around += limb->level ? GOLDEN_ANGLE : 2 * GLM_PIf / LARGER(children - 1, 2);
    plant_lean(axis, lean * (i ? tree_random(tree, 0.85, 1.2) : 0.22f), around, child.direction);
    child.length = limb->length * tree_random(tree, 0.66, 0.8) * (i && !limb->level ? 1.1f : 1);
    child.radius = at.radius * (i ? tree_random(tree, 0.58, 0.72) : 0.95f);
    child.radius = fmaxf(child.radius, 0.0006f);
    grow_limb(tree, &child);
  }
}

void broadleaf_grow(struct tree *tree) {
  // Each level is about 0.73 times as long as the one below, and together they reach about 1.
  float length = 0.3f / (1 - powf(0.73f, tree->params->levels + 1));
  grow_limb(tree, &(struct limb){.direction = {0, 1, 0},
                                 .length = length,
                                 .radius = tree->params->thickness / 2});
}
