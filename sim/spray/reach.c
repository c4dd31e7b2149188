#include "sim/spray/reach.h"

#include "protocol/support/memory.h"

enum { GROUP_SIZE = 16 };

static struct ball ball_round(vec3 box[2]) {
  struct ball ball = {.radius = 0.5001f * glm_vec3_distance(box[0], box[1])};
  glm_vec3_center(box[0], box[1], ball.centre);
  return ball;
}

void balls_add(struct balls *balls, vec3 box[2]) {
  balls->items = reserve(balls->items, &balls->capacity, balls->count + 1, sizeof *balls->items);
  balls->items[balls->count++] = ball_round(box);
}

void balls_finish(struct balls *balls) {
  balls->groups = allocate(balls->count / GROUP_SIZE + 1, sizeof *balls->groups);
  for (size_t first = 0; first < balls->count; first += GROUP_SIZE) {
    struct ball *items = balls->items + first, *group = &balls->groups[first / GROUP_SIZE];
    size_t count = SMALLER(balls->count - first, GROUP_SIZE);
    for (size_t i = 0; i < count; i++)
      glm_vec3_muladds(items[i].centre, 1 / (float)count, group->centre);
    for (size_t i = 0; i < count; i++)
      group->radius =
          fmaxf(group->radius, glm_vec3_distance(group->centre, items[i].centre) + items[i].radius);
  }
}

void balls_free(struct balls *balls) {
  free(balls->items);
  free(balls->groups);
}

static bool reaches(struct sweep *sweep, float range, struct ball *ball) {
  vec3 direction, path, offset, axis;
  glm_vec3_sub(ball->centre, sweep->apex, direction);
  float distance = glm_vec3_norm(direction);
  if (distance <= ball->radius)
    return true;
  glm_vec3_scale(direction, 1 / distance, direction);
  glm_vec3_sub(sweep->to, sweep->from, path);
  glm_vec3_sub(direction, sweep->from, offset);
  float along = glm_vec3_dot(offset, path) / LARGER(glm_vec3_norm2(path), 1e-20f);
  glm_vec3_lerpc(sweep->from, sweep->to, along, axis);
  glm_vec3_normalize(axis);
  // At least the chord of the angle whose sine that is.
  float sine = ball->radius / distance, chord = sine * (1.05f + 0.42f * sine * sine);
  return distance - ball->radius < range &&
         glm_vec3_distance(direction, axis) <= 1.02f * sweep->chord + chord;
}

uint32_t balls_reached(const struct balls *balls, const struct sweep *sweep, float range,
                       uint32_t *indices) {
  struct sweep own = *sweep;
  uint32_t count = 0;
  for (uint32_t first = 0; first < balls->count; first += GROUP_SIZE) {
    if (!reaches(&own, range, &balls->groups[first / GROUP_SIZE]))
      continue;
    for (uint32_t i = first; i < SMALLER(first + GROUP_SIZE, balls->count); i++)
      if (reaches(&own, range, &balls->items[i]))
        indices[count++] = i;
  }
  return count;
}

struct sweep sweep_transformed(const struct sweep *sweep, const mat4 rigid) {
  struct sweep moved = *sweep;
  glm_mat4_mulv3((vec4 *)rigid, moved.apex, 1, moved.apex);
  glm_mat4_mulv3((vec4 *)rigid, moved.from, 0, moved.from);
  glm_mat4_mulv3((vec4 *)rigid, moved.to, 0, moved.to);
  return moved;
}
