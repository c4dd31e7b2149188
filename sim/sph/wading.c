#include "sim/sph/wading.h"

#include "sim/sph/copies.h"

// Against a touch.
#define WADING_SIZE 0.8
#define SWELL_SIZE 1.3
#define SWELL_LEVEL 0.75 // of the liquid's depth: where a swell starts

static struct listed_imprint on_ring(const struct ring *ring, const struct visitor *visitor,
                                     struct listed_imprint swell) {
  vec3 onward;
  glm_vec3_crossn(GLM_YUP, swell.normal, onward);
  glm_vec3_copy((vec3){glm_vec3_dot(swell.velocity, onward), 0, 0}, swell.velocity);
  glm_vec3_copy((vec3){visitor->along, (float)(SWELL_LEVEL * ring_rest_level(ring)), 0},
                swell.place);
  return swell;
}

static struct listed_imprint in_tank(const struct liquid *liquid, struct listed_imprint swell) {
  struct pointer pointer = {.strength = swell.strength};
  glm_vec3_copy(swell.place, pointer.origin);
  glm_vec3_copy(swell.velocity, pointer.velocity);
  copies_aim(liquid->params, &liquid->tank, &pointer);
  glm_vec3_copy(pointer.origin, swell.place);
  glm_vec3_copy(pointer.velocity, swell.velocity);
  swell.place[1] = liquid->tank.low[1] + swell.radius;
  return swell;
}

void sph_list_people(const struct simulation *simulation, struct liquid *liquid, struct ring *ring,
                     double radius) {
  double strength = liquid->params->people_strength;
  const struct visitors *visitors = simulation_visitors(simulation, strength);
  liquid->imprints.count = 0;
  if (ring)
    ring->pool.imprints.count = 0;
  for (const struct visitor *one = visitors->items; one < visitors->items + visitors->count;
       one++) {
    struct listed_imprint swell =
        imprint_listed(one, ring ? &one->wall : &one->floor, SWELL_SIZE * radius, strength);
    imprint_list_add(&liquid->imprints, ring ? on_ring(ring, one, swell) : in_tank(liquid, swell));
    if (ring)
      imprint_list_add(&ring->pool.imprints,
                       imprint_listed(one, &one->floor, WADING_SIZE * radius, strength));
  }
}
