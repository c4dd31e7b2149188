#include "sim/wave/rain.h"

#include "protocol/support/random.h"
#include "sim/engine/scene.h"
#include "sim/wave/params.h"

void rain_init(struct rain *rain, const struct simulation *simulation) {
  for (int k = 0; k < simulation->object_count; k++)
    mesh_bounds(&simulation->objects[k]->mesh, rain->bounds[k][0], rain->bounds[k][1]);
}

static double next_wait(struct rain *rain) {
  return -log1p(-random_between(&rain->random, 0, 1));
}

void rain_reset(struct rain *rain, uint64_t seed) {
  rain->drops.count = 0;
  rain->random = seed;
  rain->until_next = next_wait(rain);
}

static bool is_sheltered(const struct scene *scene, const struct touch *landing) {
  for (const struct object *other = scene->objects;
       other < scene->objects + scene->spec.object_count; other++) {
    vec3 origin, up;
    struct mesh_hit hit;
    object_point_to_local(other, landing->point, origin);
    glm_vec3_copy((float *)other->to_local[1], up);
    if (other != landing->object && other->params->visible && !other->is_room &&
        bvh_cast(&other->bvh, origin, up, INFINITY, &hit))
      return true;
  }
  return false;
}

// A room's triangles are of one size, so its walls get as much as its floor.
static struct touch land_anywhere(struct rain *rain, const struct object *room) {
  struct touch landing = {.object = room, .hit.weights = {1, 0, 0}};
  landing.hit.triangle = random_below(&rain->random, room->mesh.triangle_count);
  glm_vec3_copy(room->mesh.positions[room->mesh.triangles[landing.hit.triangle][0]],
                landing.hit.point);
  return landing;
}

static struct touch land_from_above(struct rain *rain, const struct simulation *simulation,
                                    uint32_t k) {
  const struct wave_params *params = simulation->params;
  const struct object *object = simulation->objects[k];
  vec3 box[2];
  glm_aabb_transform(rain->bounds[k], (vec4 *)object->to_world, box);
  struct event ray = {.origin = {true}, .direction = {true, {0, -1, 0}}};
  ray.origin.value[1] = box[1][1] + 0.01f * glm_aabb_size(box);
  for (int axis = 0; axis < 3; axis += 2) {
    double reach = (box[1][axis] - box[0][axis]) / 2, middle = box[0][axis] + reach;
    reach = params->rain_reach > 0 ? fmin(reach, params->rain_reach) : reach;
    ray.origin.value[axis] = (float)random_between(&rain->random, middle - reach, middle + reach);
  }
  struct touch landing = touch_locate(&ray, object, 1);
  landing.event = NULL;
  return landing;
}

static void fall(struct rain *rain, struct sheet *sheet, uint32_t k) {
  const struct simulation *simulation = sheet->simulation;
  const struct wave_params *params = simulation->params;
  const struct object *object = simulation->objects[k];
  struct touch landing =
      object->is_room ? land_anywhere(rain, object) : land_from_above(rain, simulation, k);
  double weight = random_between(&rain->random, 0.5, 1.5);
  struct drop drop = {.bobs = fmin(params->touch_rings, 3)};
  if (!sheet_has_time(sheet) || !sheet_locate(sheet, landing.object, &landing.hit, &drop.spot) ||
      (!object->is_room && is_sheltered(simulation->scene, &landing)))
    return;
  drop.height = (float)(weight * params->rain_strength * params->touch_strength * drop.spot.radius);
  drops_add(&rain->drops, sheet, drop);
}

void rain_step(struct rain *rain, struct sheet *sheet, double seconds) {
  const struct wave_params *params = sheet->simulation->params;
  uint32_t count = (uint32_t)sheet->simulation->object_count;
  rain->until_next -= params->rain * count * seconds;
  while (rain->until_next < 0) {
    fall(rain, sheet, random_below(&rain->random, count));
    rain->until_next += next_wait(rain);
  }
  drops_step(&rain->drops, sheet, params->speed * seconds);
}
