#include "sim/isosurface/balls.h"

#include "protocol/support/memory.h"
#include "sim/engine/room_touch.h"

// A trail's drops, against the ball that leaves them.
#define DROP_SIZE 0.55f
// People leave so many balls to touches. More touches than that take theirs.
enum { SPARED_BALLS = 8 };

// It shrinks past nothing, until it no longer swells its neighbours, so that none of them jumps.
static float radius_now(const struct balls *balls, float whole, float left) {
  float gone = (float)(-4 * balls->params->blend - CLAMPED(balls->params->threshold, 0, 1e3));
  float spent = 1 - left;
  return whole + (gone - whole) * spent * spent * spent * spent;
}

int balls_list(const struct balls *balls, vec4 list[BALL_LIMIT]) {
  int count = 0;
  for (; count < balls->params->count; count++) {
    drift_place(&balls->drift, balls->time, count, list[count]);
    glm_vec3_add(list[count], (float *)balls->buds.pulls[count], list[count]);
  }
  for (const struct touch_ball *ball = balls->touched; ball < balls->touched + TOUCH_BALL_LIMIT;
       ball++)
    if (ball->left > 0)
      glm_vec4((float *)ball->centre,
               radius_now(balls, ball->radius * ball->swell, (float)ball->left), list[count++]);
  for (const struct bud *bud = balls->buds.items; bud < balls->buds.items + BUD_LIMIT; bud++)
    if (bud->left > 0 && count < BALL_LIMIT)
      glm_vec4((float *)bud->centre, radius_now(balls, bud->radius, bud->left), list[count++]);
  return count;
}

// Where the ray is within the bounds. False if it never is.
static bool span_in_bounds(const struct drift *drift, const vec3 origin, const vec3 direction,
                           float span[2]) {
  span[0] = 0;
  span[1] = INFINITY;
  for (int axis = 0; axis < 3; axis++) {
    float half = (float)drift->size[axis] / 2;
    float pace = fabsf(direction[axis]) > 1e-9f ? direction[axis] : 1e-9f;
    float a = (-half - origin[axis]) / pace, b = (half - origin[axis]) / pace;
    span[0] = fmaxf(span[0], fminf(a, b));
    span[1] = fminf(span[1], fmaxf(a, b));
  }
  return span[0] < span[1];
}

// How far along a ray a new ball goes: on to the first shape that the ray meets, or else half way
// through the bounds, or to the far edge of the clearing.
static float depth_on_ray(const struct balls *balls, vec3 origin, vec3 direction,
                          const float span[2], float radius) {
  const struct isosurface_params *params = balls->params;
  vec4 list[BALL_LIMIT + 1];
  int count = balls_list(balls, list);
  if (params->core != CORE_NONE)
    glm_vec4(GLM_VEC3_ZERO, (float)params->core_radius, list[count++]);
  float first = INFINITY;
  for (int i = 0; i < count; i++) {
    vec3 offset;
    glm_vec3_sub(list[i], origin, offset);
    float along = glm_vec3_dot(offset, direction);
    float inside = list[i][3] * fabsf(list[i][3]) - glm_vec3_norm2(offset) + along * along;
    if (inside > 0 && along > sqrtf(inside))
      first = fminf(first, along - sqrtf(inside));
  }
  if (first < INFINITY)
    return first;
  float ring = (float)params->clearing + 2 * radius;
  float a = direction[0] * direction[0] + direction[2] * direction[2];
  float b = origin[0] * direction[0] + origin[2] * direction[2];
  float square = b * b - a * (origin[0] * origin[0] + origin[2] * origin[2] - ring * ring);
  bool crosses = params->clearing > 0 && a > 1e-9f && square > 0;
  return crosses ? CLAMPED((sqrtf(square) - b) / a, span[0], span[1]) : (span[0] + span[1]) / 2;
}

// In a room, a ray puts the ball on the lit surface that it meets. Otherwise a finger that has a
// ball keeps to its depth. False for a touch that misses the bounds.
static bool aim(const struct balls *balls, const struct event *event, struct touch_ball *ball) {
  const struct isosurface_params *params = balls->params;
  const struct room_layout *room = balls->drift.room;
  const double *middle = balls->drift.middle;
  vec3 place;
  glm_vec3_copy((float *)(event->point.given ? event->point.value : event->origin.value), place);
  struct room_place met;
  bool lands = room && !event->point.given && room_touch_place(room, &room->lit, event, &met);
  for (int axis = 0; axis < 3; axis++)
    place[axis] = (lands ? (float)met.point[axis] : place[axis]) - (float)middle[axis];
  if (!event->point.given && !lands) {
    if (room)
      return false;
    float *direction = (float *)event->direction.value, span[2];
    if (!span_in_bounds(&balls->drift, place, direction, span))
      return false;
    if (ball->depth <= 0)
      ball->depth = depth_on_ray(balls, place, direction, span, ball->radius);
    glm_vec3_muladds(direction, CLAMPED(ball->depth, span[0], span[1]), place);
  }
  for (int axis = 0; axis < 3; axis++) {
    double half = balls->drift.size[axis] / 2;
    if (fabsf(place[axis]) > half + ball->radius)
      return false;
    double far = event->point.given ? half : fmax(half - drift_margin(params, ball->radius), 0);
    ball->goal[axis] = (float)CLAMPED(place[axis], -far, far);
  }
  return true;
}

static void add(struct balls *balls, struct touch_ball ball) {
  struct touch_ball *faintest = balls->touched;
  for (int i = 1; i < TOUCH_BALL_LIMIT; i++)
    if (balls->touched[i].left + balls->touched[i].pressed < faintest->left + faintest->pressed)
      faintest = &balls->touched[i];
  glm_vec3_copy(ball.goal, ball.centre);
  glm_vec3_copy(ball.goal, ball.last_drop);
  *faintest = ball;
}

static void lead(struct balls *balls, const struct event *event, struct touch_ball *ball) {
  ball->left = 1;
  if (!aim(balls, event, ball) || event->type != EVENT_DRAG ||
      glm_vec3_distance(ball->centre, ball->last_drop) < 1.3f * ball->radius)
    return;
  struct touch_ball drop = {.radius = DROP_SIZE * ball->radius, .swell = 0.2f, .left = 0.7};
  glm_vec3_copy(ball->centre, drop.goal);
  glm_vec3_copy(ball->centre, ball->last_drop);
  add(balls, drop);
}

void balls_touch(struct balls *balls, const struct event *event) {
  bool holds = event->type == EVENT_PRESS || event->type == EVENT_DRAG;
  for (struct touch_ball *ball = balls->touched; ball < balls->touched + TOUCH_BALL_LIMIT; ball++) {
    if (ball->left <= 0 || !ball->id || ball->sender != event->sender)
      continue;
    if (event->type == EVENT_RELEASE && (!event->id || event->id == ball->id)) {
      ball->id = 0;
      ball->pressed = false;
    } else if (holds && event->id == ball->id) {
      lead(balls, event, ball);
      return;
    }
  }
  struct touch_ball ball = {
      .radius = (float)touch_radius(&(struct touch){event}, balls->params->touch_radius),
      .swell = 0.6f,
      .left = 1,
      .sender = event->sender,
      .id = holds ? event->id : 0,
      .pressed = event->type == EVENT_PRESS};
  if ((holds || event->type == EVENT_IMPULSE) && aim(balls, event, &ball))
    add(balls, ball);
}

void balls_step(struct balls *balls, const struct visitors *visitors, double seconds) {
  balls->time += balls->params->speed * seconds;
  buds_step(&balls->buds, &balls->drift, balls->time, visitors,
            BALL_LIMIT - SPARED_BALLS - balls->params->count, (float)seconds);
  for (struct touch_ball *ball = balls->touched; ball < balls->touched + TOUCH_BALL_LIMIT; ball++) {
    ball->left = ball->pressed ? 1 : fmax(ball->left - seconds / balls->params->touch_life, 0);
    ball->swell += (1 - ball->swell) * (float)-expm1(-12 * seconds);
    glm_vec3_lerp(ball->centre, ball->goal, (float)-expm1(-30 * seconds), ball->centre);
  }
}
