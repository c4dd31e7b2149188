#include "sim/engine/gait.h"

#define HALF_TRACK 0.1f     // metres from the path to each foot
#define FOOT_LEAD 0.3f      // of a step: how far ahead of the body a foot lands
#define WALKING_SPEED 0.2f  // m/s; less is a tracker's noise
#define QUICKEST_STEP 0.15f // seconds
#define CLOSING_SECONDS 0.5f
#define SHIFT_SECONDS 1.3f
#define SHIFT_WEIGHT 0.45f

float gait_step_length(float speed) {
  return fminf(0.35f + 0.25f * speed, 1.1f);
}

static struct footstep tread(struct gait *gait, enum footstep_kind kind, float weight) {
  struct footstep step = {kind, gait->left_next, .weight = weight};
  glm_vec3_copy(gait->feet[step.left], step.place);
  glm_vec3_copy(gait->heading, step.heading);
  gait->left_next = !gait->left_next;
  gait->since_step = 0;
  return step;
}

static struct footstep put_down(struct gait *gait, enum footstep_kind kind, const vec3 place,
                                float lead) {
  float *foot = gait->feet[gait->left_next];
  glm_vec3_copy((float *)place, gait->anchor);
  glm_vec3_copy((float *)place, foot);
  glm_vec3_muladds(gait->heading, lead, foot);
  glm_vec3_muladds((vec3){gait->heading[2], 0, -gait->heading[0]},
                   gait->left_next ? HALF_TRACK : -HALF_TRACK, foot);
  gait->since_stride = 0;
  return tread(gait, kind, 1);
}

static int put_both_down(struct gait *gait, enum footstep_kind kind, const vec3 place,
                         struct footstep steps[2]) {
  gait->standing = gait->feet_together = true;
  for (int i = 0; i < 2; i++)
    steps[i] = put_down(gait, kind, place, 0);
  return 2;
}

int gait_advance(struct gait *gait, const vec3 place, const vec3 velocity, bool airborne,
                 float seconds, struct footstep steps[2]) {
  float speed = glm_vec3_norm((float *)velocity);
  bool is_new = glm_vec3_norm2(gait->heading) == 0;
  gait->since_step += seconds;
  gait->since_stride += seconds;
  gait->standing &= !airborne;
  if (airborne || (!is_new && gait->since_step < QUICKEST_STEP))
    return 0;
  if (!gait->standing) {
    glm_vec3_normalize_to(speed > WALKING_SPEED ? (float *)velocity : (vec3){0, 0, -1},
                          gait->heading);
    return put_both_down(gait, FOOTSTEP_ARRIVAL, place, steps);
  }
  // Measured as the crow flies, so that a place which trembles never adds up to a step.
  vec3 way;
  glm_vec3_sub((float *)place, gait->anchor, way);
  float length = gait_step_length(speed);
  if (glm_vec3_norm(way) >= (gait->feet_together ? 1 - FOOT_LEAD : 1) * length) {
    glm_vec3_normalize_to(way, gait->heading);
    gait->feet_together = false;
    steps[0] = put_down(gait, FOOTSTEP_STRIDE, place, FOOT_LEAD * length);
    return 1;
  }
  if (!gait->feet_together && speed < WALKING_SPEED && gait->since_stride > CLOSING_SECONDS)
    return put_both_down(gait, FOOTSTEP_STRIDE, place, steps);
  if (gait->since_step < SHIFT_SECONDS)
    return 0;
  steps[0] = tread(gait, FOOTSTEP_SHIFT, SHIFT_WEIGHT);
  return 1;
}
