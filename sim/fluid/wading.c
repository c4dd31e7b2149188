#include "sim/fluid/wading.h"

#include "protocol/support/memory.h"

// In metres.
#define WADING_RADIUS 0.12
#define SURFACE_REACH 0.3f
#define BODY_REACH 0.8f // to a sheet that stands in the room

#define WAKE_SHARE 0.6f    // of a walker's speed
#define WHIRL_SPEED 0.45f  // m/s
#define WHIRL_TURNING 1.7f // radians a second
#define ARRIVAL_SECONDS 0.25f
#define BAND_TURNING 5.0f

// A whirl where they stand, which swings from side to side as they walk.
static void find_velocity(const struct visitor *visitor, const struct imprint *imprint,
                          vec3 velocity) {
  glm_vec3_ortho((float *)imprint->normal, velocity);
  glm_vec3_scale_as(velocity, WHIRL_SPEED, velocity);
  glm_vec3_rotate(velocity, WHIRL_TURNING * visitor->age + (float)(visitor->id % 7),
                  (float *)imprint->normal);
  glm_vec3_muladds((float *)imprint->velocity, WAKE_SHARE, velocity);
}

static bool land(const struct fluid_body *body, const vec3 place, float reach, struct event *event,
                 struct splat *splat) {
  vec3 found;
  event->point.given = true;
  glm_vec3_copy((float *)place, event->point.value);
  return body->type->find_dye(body, place, reach, found) &&
         body->type->locate(body, &(struct touch){event}, splat);
}

static void tint(const struct fluid_params *params, const struct visitor *visitor, float color[3]) {
  const double *palette[] = {params->color_1, params->color_2, params->color_3, params->color_4};
  float paleness = 0.3f + 0.3f * cosf(BAND_TURNING * visitor->age);
  for (int k = 0; k < 3; k++)
    color[k] = glm_lerp((float)palette[visitor->id % PALETTE_SIZE][k], 1, paleness);
}

static bool add(const struct fluid_body *body, struct batch *batch, const struct visitor *visitor,
                const struct imprint *imprint, float reach, float seconds) {
  struct event event = {0};
  struct splat splat = {.radius = (float)fmax(WADING_RADIUS, 0.6 * body->cell_size)}, before = {0};
  find_velocity(visitor, imprint, event.velocity.value);
  if (imprint->strength < 0.02f || !land(body, imprint->place, reach, &event, &splat))
    return false;
  vec3 earlier;
  glm_vec3_copy((float *)imprint->place, earlier);
  glm_vec3_muladds((float *)imprint->velocity, -seconds, earlier);
  if (land(body, earlier, reach, &event, &before))
    body->type->join(body, before.end, &splat);
  float dose = imprint->strength * (float)body->params->people_strength * seconds;
  bool arrives = visitor->age < ARRIVAL_SECONDS;
  splat.grip = -expm1f(-14 * dose);
  splat.cover = -expm1f(-(arrives ? 60 : 30 - 22 * visitor->stillness) * dose);
  splat.burst = arrives ? visitor->share * 10 * splat.radius * dose / ARRIVAL_SECONDS : 0;
  splat.turn = (float)(visitor->id % 5);
  tint(body->params, visitor, splat.color);
  batch->splats[batch->count++] = splat;
  return true;
}

void fluid_wade(const struct simulation *simulation, struct fluid_body *body, struct batch *batch,
                double seconds) {
  const struct visitors *visitors = simulation_visitors(simulation, body->params->people_strength);
  int turns = LARGER((2 * visitors->count + BATCH_LIMIT - 1) / BATCH_LIMIT, 1);
  float between = (float)(turns * seconds);
  batch->count = 0;
  for (int i = (int)(simulation->scene->age % (uint64_t)turns); i < visitors->count; i += turns) {
    const struct visitor *visitor = &visitors->items[i];
    add(body, batch, visitor, &visitor->floor, SURFACE_REACH, between);
    struct imprint chest = visitor->floor;
    visitor_chest(visitor, chest.place);
    if (!add(body, batch, visitor, &visitor->wall, SURFACE_REACH, between))
      add(body, batch, visitor, &chest, BODY_REACH, between);
  }
  if (!batch->count)
    return;
  batch_send(batch);
  body->type->splat_batch(body, batch);
}
