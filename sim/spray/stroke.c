#include "sim/spray/stroke.h"

#include <string.h>

// Radians.
#define PASS_TURN 0.35f
#define WIDEST_JOIN 3.0f
// A can held still adds this share of a whole spray with each event, which keeps its edge soft.
#define DWELL 0.12f
#define STAMP_SPACING 1.05f // cone widths

static float angle_between(const vec3 a, const vec3 b) {
  return 2 * asinf(fminf(glm_vec3_distance((float *)a, (float *)b) / 2, 1));
}

static struct aim aim_between(struct aim from, struct aim to, float share) {
  float turn = angle_between(from.direction, to.direction), weights[2] = {1 - share, share};
  for (int k = 0; turn > 1e-3f && k < 2; k++)
    weights[k] = sinf(weights[k] * turn) / sinf(turn);
  glm_vec3_scale(to.direction, weights[1], to.direction);
  glm_vec3_muladds(from.direction, weights[0], to.direction);
  glm_vec3_normalize(to.direction);
  glm_vec3_lerp(from.origin, to.origin, share, to.origin);
  to.distance = glm_lerp(from.distance, to.distance, share);
  to.angle = glm_lerp(from.angle, to.angle, share);
  to.flow = glm_lerp(from.flow, to.flow, share);
  return to;
}

// The direction from `origin` to what the aim points at.
static void direction_to_aim(struct aim aim, const vec3 origin, vec3 direction) {
  glm_vec3_sub(aim.origin, (float *)origin, direction);
  glm_vec3_muladds(aim.direction, aim.distance, direction);
  glm_vec3_normalize(direction);
}

static struct pass single_spray(const struct aim *aim) {
  struct pass pass = {.sweep.chord = 2 * sinf(aim->angle / 4),
                      .tint = aim->tint,
                      .flow = aim->flow,
                      .stencil = aim->stencil};
  memcpy(pass.sweep.apex, aim->origin, sizeof(vec3));
  memcpy(pass.sweep.from, aim->direction, sizeof(vec3));
  memcpy(pass.sweep.to, aim->direction, sizeof(vec3));
  return pass;
}

// One depth map serves a turn of the can, but a can that moves needs a new one now and then.
static bool draw_line(struct aim *last, struct aim goal, int made, struct pass *pass) {
  float width = 2 * tanf(goal.angle / 2) * fminf(last->distance, goal.distance);
  float wanted = fmaxf(angle_between(last->direction, goal.direction) / PASS_TURN,
                       2 * glm_vec3_distance(last->origin, goal.origin) / width);
  float steps = fminf(ceilf(wanted), (float)(STROKE_PASS_LIMIT - made));
  struct aim next = steps > 1 ? aim_between(*last, goal, 1 / steps) : goal;
  *pass = single_spray(&next);
  vec3 from;
  direction_to_aim(*last, next.origin, from);
  float travel = angle_between(from, next.direction);
  if (travel < 2 * PASS_TURN) {
    bool same_paint =
        !memcmp(&last->tint, &next.tint, sizeof next.tint) && next.angle < 1.1f * last->angle;
    glm_vec3_copy(from, pass->sweep.from);
    pass->laid = same_paint ? last->flow : 0;
    pass->dwell = DWELL * fmaxf(1 - 4 * travel / next.angle, 0);
  }
  *last = next;
  return steps > 1;
}

// A stencil that was dragged would only smear, so it leaves a row of prints.
static bool stamp(struct aim *last, struct aim goal, int made, struct pass *pass) {
  vec3 from;
  direction_to_aim(*last, goal.origin, from);
  float widths = angle_between(from, goal.direction) / goal.angle;
  float stamps = fminf(widths / STAMP_SPACING, (float)(STROKE_PASS_LIMIT - made));
  if (stamps >= 1)
    *last = aim_between(*last, goal, 1 / stamps);
  *pass = single_spray(last);
  if (stamps < 1)
    pass->flow = widths < 0.1f && !made ? DWELL * goal.flow : 0;
  return stamps >= 2;
}

bool stroke_advance(struct stroke *stroke, const struct aim *goal, int made, struct pass *pass) {
  struct aim *last = &stroke->last;
  if (stroke->started && last->stencil == goal->stencil &&
      angle_between(last->direction, goal->direction) < WIDEST_JOIN)
    return (goal->stencil == NO_STENCIL ? draw_line : stamp)(last, *goal, made, pass);
  stroke->started = true;
  *last = *goal;
  *pass = single_spray(goal);
  return false;
}
