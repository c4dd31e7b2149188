#include "sim/grass/touches.h"

#include <string.h>

#define PUFF_SECONDS 1.4
#define PUFF_SPEED 8.0   // radii a second
#define PUFF_FORCE 110.0 // rad/s²
#define DRAG_KICK 3.0f   // rad/s, from each event of a brisk drag
#define DRAG_WEIGHT 0.55f
// A press that jumps further than this many radii has stepped, and leaves no trail.
#define LONGEST_SLIDE 8

static bool same_finger(const struct tread *tread, const struct event *event) {
  return tread->sender == event->sender && tread->id == event->id;
}

static void lift(struct grass_touches *touches, const struct event *event) {
  bool all = event->type == EVENT_RELEASE && !event->id;
  for (struct tread *tread = touches->treads; tread < touches->treads + touches->tread_count;
       tread++)
    tread->lifted |= same_finger(tread, event) || (all && tread->sender == event->sender);
}

static void press(struct grass_touches *touches, const struct event *event, struct stamp stamp) {
  struct tread *tread = touches->treads;
  while (tread < touches->treads + touches->tread_count &&
         (tread->lifted || !same_finger(tread, event)))
    tread++;
  if (tread < touches->treads + touches->tread_count) {
    if (glm_vec3_distance(tread->stamp.from, stamp.to) < LONGEST_SLIDE * stamp.radius)
      glm_vec3_copy(tread->stamp.from, stamp.from);
  } else if (touches->tread_count == TREAD_LIMIT) {
    memmove(touches->treads, touches->treads + 1, (TREAD_LIMIT - 1) * sizeof *tread);
    tread--;
  } else {
    touches->tread_count++;
  }
  *tread = (struct tread){event->sender, event->id, stamp};
}

static void drag(struct grass_touches *touches, const struct event *event, struct stamp stamp) {
  float *velocity = (float *)event->velocity.value, speed = glm_vec3_norm(velocity);
  if (touches->drag_count == DRAG_LIMIT || speed < 1e-4f)
    return;
  float briskness = speed / (speed + 0.5f);
  glm_vec3_scale(velocity, DRAG_KICK * stamp.weight * briskness / speed, stamp.push);
  stamp.weight *= DRAG_WEIGHT * briskness;
  // Back to about where the finger was a picture ago, so that a fast one leaves no gaps.
  glm_vec3_muladds(velocity, -fminf(1.0f / 60, LONGEST_SLIDE * stamp.radius / speed), stamp.from);
  touches->stamps[touches->drag_count++] = stamp;
}

static void puff(struct grass_touches *touches, struct stamp stamp) {
  if (touches->puff_count == PUFF_LIMIT)
    memmove(touches->puffs, touches->puffs + 1, --touches->puff_count * sizeof *touches->puffs);
  touches->puffs[touches->puff_count++] = (struct puff){stamp};
}

void grass_touches_add(struct grass_touches *touches, const struct touch *touch, const float *place,
                       double usual_radius) {
  const struct event *event = touch->event;
  if (event->type == EVENT_RELEASE || (event->type == EVENT_PRESS && !place))
    lift(touches, event);
  if (!place)
    return;
  // A mouse reports half pressure, and should still tread grass nearly flat.
  struct stamp stamp = {.radius = touch_radius(touch, usual_radius),
                        .weight = fmin(fabs(touch_strength(touch, 1.8)), 1)};
  glm_vec3_copy((float *)place, stamp.from);
  glm_vec3_copy((float *)place, stamp.to);
  if (event->type == EVENT_PRESS)
    press(touches, event, stamp);
  else if (event->type == EVENT_DRAG)
    drag(touches, event, stamp);
  else if (event->type == EVENT_IMPULSE)
    puff(touches, stamp);
}

uint32_t grass_touches_advance(struct grass_touches *touches, double seconds) {
  uint32_t count = touches->drag_count, kept = 0;
  touches->drag_count = 0;
  for (uint32_t i = 0; i < touches->tread_count; i++) {
    struct tread tread = touches->treads[i];
    touches->stamps[count++] = tread.stamp;
    glm_vec3_copy(tread.stamp.to, tread.stamp.from);
    if (!tread.lifted)
      touches->treads[kept++] = tread;
  }
  touches->tread_count = kept;
  kept = 0;
  for (uint32_t i = 0; i < touches->puff_count; i++) {
    struct puff ring = touches->puffs[i];
    struct stamp *stamp = &touches->stamps[count++];
    *stamp = ring.stamp;
    stamp->blast = stamp->weight * PUFF_FORCE * seconds * (1 - ring.age / PUFF_SECONDS);
    stamp->ring = stamp->radius * PUFF_SPEED * ring.age;
    stamp->weight = 0;
    if ((ring.age += seconds) < PUFF_SECONDS)
      touches->puffs[kept++] = ring;
  }
  touches->puff_count = kept;
  return count;
}
