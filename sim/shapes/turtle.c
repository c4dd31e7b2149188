#include "sim/shapes/turtle.h"

#include "protocol/support/memory.h"
#include "sim/shapes/plant.h"

// Against the whole. Anything finer would be welded away.
#define FINEST 1e-4f
// The cosine of a turn too sharp for a mitre, at which a new tube starts.
#define SHARPEST (-0.2f)

struct pose {
  vec3 place, heading, left;
  float step, width;
  size_t first_point; // of the tube that it is drawing
};

struct turtle {
  const struct lsystem_params *params;
  struct mesh *mesh; // NULL while it only measures
  uint64_t random, detail;
  float extent;
  vec3 low, high;
  struct pose pose, *saved;
  struct spine_point *points; // of the open tubes, the innermost branch's last
  size_t depth, saved_capacity, point_count, point_capacity;
};

static float radius_of(const struct turtle *turtle) {
  return turtle->extent * fmaxf(turtle->params->thickness / 2 * turtle->pose.width, FINEST);
}

static void lengthen(struct spine_point *end, vec3 inner, float by) {
  vec3 outwards;
  glm_vec3_sub(end->position, inner, outwards);
  glm_vec3_normalize(outwards);
  glm_vec3_muladds(outwards, by * end->radius, end->position);
}

// Each tube is rolled and lengthened a little by chance, so that tubes that meet share no vertex
// and each stays a closed surface of its own.
static void end_tube(struct turtle *turtle) {
  size_t count = turtle->point_count - turtle->pose.first_point;
  if (!count)
    return;
  struct spine_point *points = turtle->points + turtle->pose.first_point;
  lengthen(points, points[1].position, random_between(&turtle->detail, 0.1, 0.5));
  lengthen(points + count - 1, points[count - 2].position,
           random_between(&turtle->detail, 0.1, 0.5));
  sweep_add(turtle->mesh, &(struct sweep){points, count, turtle->params->sides, .capped = true,
                                          .roll = random_between(&turtle->detail, 0, 2 * M_PI)});
  turtle->point_count = turtle->pose.first_point;
}

static void add_point(struct turtle *turtle) {
  glm_vec3_minv(turtle->low, turtle->pose.place, turtle->low);
  glm_vec3_maxv(turtle->high, turtle->pose.place, turtle->high);
  if (!turtle->mesh)
    return;
  turtle->points = reserve(turtle->points, &turtle->point_capacity, turtle->point_count + 1,
                           sizeof *turtle->points);
  struct spine_point *point = &turtle->points[turtle->point_count++];
  glm_vec3_copy(turtle->pose.place, point->position);
  point->radius = radius_of(turtle) * random_between(&turtle->detail, 0.99, 1.01);
  plant_color(turtle->params->bark, 1, point->color);
}

static void draw_step(struct turtle *turtle) {
  struct pose *pose = &turtle->pose;
  if (turtle->point_count > pose->first_point) {
    vec3 last;
    glm_vec3_sub(pose->place, turtle->points[turtle->point_count - 2].position, last);
    if (glm_vec3_dot(last, pose->heading) < SHARPEST * glm_vec3_norm(last))
      end_tube(turtle);
  }
  if (turtle->point_count == pose->first_point)
    add_point(turtle);
  glm_vec3_muladds(pose->heading, pose->step, pose->place);
  add_point(turtle);
}

static void add_leaf(struct turtle *turtle) {
  struct pose *pose = &turtle->pose;
  struct leaf leaf = {.width = 0.55f, .widest = 0.4f, .fold = 0.25f};
  glm_vec3_copy(pose->place, leaf.stalk);
  glm_vec3_muladds(pose->heading, radius_of(turtle), leaf.stalk);
  glm_vec3_scale(pose->heading, turtle->params->leaf_size * turtle->extent, leaf.reach);
  glm_vec3_cross(pose->heading, pose->left, leaf.facing);
  plant_color(turtle->params->foliage, random_between(&turtle->detail, 0.55, 0.8), leaf.color);
  plant_color(turtle->params->foliage, 1, leaf.tip_color);
  plant_add_leaf(turtle->mesh, &leaf);
}

static void turn(struct turtle *turtle, vec3 about, float sign) {
  const struct lsystem_params *params = turtle->params;
  struct pose *pose = &turtle->pose;
  float angle = sign * glm_rad(params->angle) *
                (1 + random_between(&turtle->random, -params->jitter, params->jitter));
  vec3 axis = {about[0], about[1], about[2]};
  glm_vec3_rotate(pose->heading, angle, axis);
  glm_vec3_rotate(pose->left, angle, axis);
  glm_vec3_normalize(pose->heading);
  glm_vec3_muladds(pose->heading, -glm_vec3_dot(pose->left, pose->heading), pose->left);
  glm_vec3_normalize(pose->left);
}

static void start_branch(struct turtle *turtle) {
  turtle->saved =
      reserve(turtle->saved, &turtle->saved_capacity, turtle->depth + 1, sizeof *turtle->saved);
  turtle->saved[turtle->depth++] = turtle->pose;
  turtle->pose.first_point = turtle->point_count;
  turtle->pose.width *= turtle->params->thinning;
  turtle->pose.step = fmaxf(turtle->pose.step * turtle->params->shortening, FINEST);
}

static void obey(void *context, char symbol) {
  struct turtle *turtle = context;
  struct pose *pose = &turtle->pose;
  vec3 up;
  switch (symbol) {
  case 'F':
  case 'G':
    draw_step(turtle);
    break;
  case 'f':
    end_tube(turtle);
    glm_vec3_muladds(pose->heading, pose->step, pose->place);
    break;
  case '+':
  case '-':
    glm_vec3_cross(pose->heading, pose->left, up);
    turn(turtle, up, symbol == '+' ? 1 : -1);
    break;
  case '&':
  case '^':
    turn(turtle, pose->left, symbol == '&' ? 1 : -1);
    break;
  case '/':
  case '\\':
    turn(turtle, pose->heading, symbol == '/' ? 1 : -1);
    break;
  case '|':
    glm_vec3_negate(pose->heading);
    glm_vec3_negate(pose->left);
    break;
  case '!':
    pose->width *= turtle->params->thinning;
    break;
  case '[':
    start_branch(turtle);
    break;
  case ']':
    end_tube(turtle);
    *pose = turtle->saved[--turtle->depth];
    break;
  case '*':
    if (turtle->mesh)
      add_leaf(turtle);
  }
}

static float run(struct turtle turtle, const struct grammar *grammar) {
  turtle.pose = (struct pose){.heading = {0, 1, 0}, .left = {-1, 0, 0}, .step = 1, .width = 1};
  glm_vec3_fill(turtle.low, FLT_MAX);
  glm_vec3_fill(turtle.high, -FLT_MAX);
  grammar_walk(grammar, turtle.params->iterations, obey, &turtle);
  end_tube(&turtle);
  free(turtle.saved);
  free(turtle.points);
  glm_vec3_sub(turtle.high, turtle.low, turtle.high);
  return fmaxf(glm_vec3_max(turtle.high), 0);
}

float turtle_measure(const struct grammar *grammar, const struct lsystem_params *params,
                     uint64_t seed) {
  return run((struct turtle){params, NULL, seed}, grammar);
}

void turtle_draw(const struct grammar *grammar, const struct lsystem_params *params, uint64_t seed,
                 float extent, struct mesh *mesh) {
  run((struct turtle){params, mesh, seed, ~seed, extent}, grammar);
}
