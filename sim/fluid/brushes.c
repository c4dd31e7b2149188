#include "sim/fluid/brushes.h"

#include "protocol/support/memory.h"
#include "protocol/support/random.h"

#include <string.h>

#define STROKE_SECONDS 0.25
#define DRIFT_SECONDS 240
#define BAND_SECONDS 1.7
// In radii a second.
#define BURST_SPEED 14.0

// Anything narrower would fall between the faces.
static float carried_radius(const struct brushes *brushes, double radius) {
  return (float)fmax(radius, 0.6 * brushes->body->cell_size);
}

static void use_palette(const struct brushes *brushes, uint64_t index, struct splat *splat) {
  const struct fluid_params *params = brushes->params;
  const double *palette[] = {params->color_1, params->color_2, params->color_3, params->color_4};
  for (int k = 0; k < 3; k++)
    splat->color[k] = (float)palette[index % PALETTE_SIZE][k];
}

// Joins the splat to where its finger last was, so that a quick stroke leaves no gaps.
static void follow_stroke(struct brushes *brushes, const struct event *event, struct splat *splat) {
  struct stroke *vacant = NULL;
  for (struct stroke *stroke = brushes->strokes; stroke < brushes->strokes + STROKE_LIMIT; stroke++)
    if (stroke->left <= 0) {
      vacant = stroke;
    } else if (stroke->sender == event->sender && stroke->id == event->id) {
      brushes->body->type->join(brushes->body, stroke->place, splat);
      vacant = stroke;
      break;
    }
  if (vacant)
    *vacant = (struct stroke){
        event->sender, event->id, {splat->end[0], splat->end[1], splat->end[2]}, STROKE_SECONDS};
}

void brushes_touch(struct brushes *brushes, const struct touch *touch) {
  const struct fluid_params *params = brushes->params;
  const struct event *event = touch->event;
  for (int i = 0; event->type == EVENT_RELEASE && i < STROKE_LIMIT; i++) {
    struct stroke *stroke = &brushes->strokes[i];
    if (stroke->sender == event->sender && (!event->id || stroke->id == event->id))
      stroke->left = 0;
  }
  struct splat splat = {0};
  if ((event->type != EVENT_DRAG && event->type != EVENT_IMPULSE) ||
      brushes->touch_count == TOUCHES_A_TICK ||
      !brushes->body->type->locate(brushes->body, touch, &splat))
    return;
  brushes->touch_count++;
  double usual = params->touch_radius > 0 ? params->touch_radius : brushes->body->span / 25;
  double strength = touch_strength(touch, params->touch_strength);
  splat.radius = carried_radius(brushes, touch_radius(touch, usual));
  splat.cover = 1;
  use_palette(brushes, event->type == EVENT_DRAG ? event->id : brushes->next_color++, &splat);
  if (event->color.given)
    memcpy(splat.color, event->color.value, sizeof splat.color);
  if (event->type == EVENT_IMPULSE) {
    splat.burst = (float)(BURST_SPEED * strength * splat.radius);
    splat.turn = (float)random_between(&brushes->random, 0, 2 * M_PI);
  } else {
    splat.grip = (float)fmin(fabs(strength), 1);
    glm_vec3_scale(splat.velocity, (float)copysign(fmax(fabs(strength), 1), strength),
                   splat.velocity);
    if (event->id)
      follow_stroke(brushes, event, &splat);
  }
  brushes->body->type->splat(brushes->body, &splat);
}

// Each keeps to its own share of the body, so that no part is left bare.
static struct emitter new_emitter(struct brushes *brushes, int index) {
  uint64_t *random = &brushes->random;
  double share = random_between(random, index, index + 1) / brushes->params->emitters;
  struct emitter emitter = {
      brushes->body->type->berth(brushes->body, share, random_between(random, 0.12, 0.88))};
  emitter.heading = random_between(random, 0, 2 * M_PI);
  emitter.curving = random_between(random, -0.45, 0.45);
  emitter.size = random_between(random, 0.045, 0.085);
  emitter.life = random_between(random, 4, 9);
  // Neighbours share a colour or two, as all of them mixed would make mud. The colours creep along.
  double along = brushes->drift + emitter.berth.hue;
  emitter.color = (int)(PALETTE_SIZE * along + random_between(random, 0, 1.3));
  return emitter;
}

static void find_velocity(const struct brushes *brushes, const struct emitter *emitter,
                          float velocity[2]) {
  velocity[0] = (float)(brushes->params->emitter_speed * cos(emitter->heading));
  velocity[1] = (float)(brushes->params->emitter_speed * sin(emitter->heading));
}

static struct splat splat_of(const struct brushes *brushes, const struct emitter *emitter) {
  struct splat splat = {.radius = carried_radius(brushes, emitter->size * emitter->berth.span)};
  float velocity[2];
  find_velocity(brushes, emitter, velocity);
  brushes->body->type->aim(brushes->body, &emitter->berth, velocity, &splat);
  use_palette(brushes, (uint64_t)emitter->color, &splat);
  return splat;
}

void brushes_reset(struct brushes *brushes, uint64_t seed) {
  *brushes = (struct brushes){brushes->body, brushes->params, .random = seed};
  for (int i = 0; i < 3 * brushes->params->emitters; i++) {
    struct emitter emitter = new_emitter(brushes, i % brushes->params->emitters);
    emitter.size *= 3;
    struct splat splat = splat_of(brushes, &emitter);
    splat.grip = 1;
    splat.cover = 0.7f;
    brushes->body->type->splat(brushes->body, &splat);
  }
}

void brushes_step(struct brushes *brushes, double seconds) {
  brushes->touch_count = 0;
  brushes->drift = fmod(brushes->drift + seconds / DRIFT_SECONDS, 1);
  for (int i = 0; i < STROKE_LIMIT; i++)
    brushes->strokes[i].left = fmax(brushes->strokes[i].left - seconds, 0);
  for (int i = 0; i < brushes->params->emitters; i++) {
    struct emitter *emitter = &brushes->emitters[i];
    if (emitter->age >= emitter->life)
      *emitter = new_emitter(brushes, i);
    emitter->age += seconds;
    emitter->heading += emitter->curving * seconds;
    struct splat splat = splat_of(brushes, emitter);
    float velocity[2];
    find_velocity(brushes, emitter, velocity);
    glm_vec2_muladds(velocity, (float)(0.3 * seconds), emitter->berth.place);
    double swell = pow(sin(M_PI * fmin(emitter->age / emitter->life, 1)), 2);
    splat.grip = (float)-expm1(-8 * swell * seconds);
    splat.cover = (float)-expm1(-7 * swell * seconds);
    // Paler and deeper by turns, which the flow draws out into bands.
    float shade = (float)sin(2 * M_PI * emitter->age / BAND_SECONDS);
    for (int k = 0; k < 3; k++)
      splat.color[k] += 0.35f * shade * (shade > 0 ? 1 - splat.color[k] : splat.color[k]);
    brushes->body->type->splat(brushes->body, &splat);
  }
}
