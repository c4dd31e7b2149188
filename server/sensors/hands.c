#include "server/sensors/hands.h"

#include "protocol/support/clock.h"
#include "server/live/director/visitors.h"

#include <assert.h>
#include <stdatomic.h>

// A wall has many hands on it, so they spread over several guests' shares.
#define HAND_SENDER (UINT32_MAX - 32)
enum { HAND_SENDER_COUNT = 16 };

static struct hand *find_or_add(struct hands *hands, uint64_t id) {
  static atomic_uint_fast64_t last_finger;
  for (int i = 0; i < hands->count; i++)
    if (hands->items[i].id == id)
      return &hands->items[i];
  assert(hands->count < SENSOR_TARGET_LIMIT);
  uint64_t finger = ++last_finger;
  hands->items[hands->count] =
      (struct hand){id, {HAND_SENDER - (uint32_t)(finger % HAND_SENDER_COUNT), finger}};
  return &hands->items[hands->count++];
}

void hands_move(struct hands *hands, struct director *director,
                const struct sensor_setting *setting, const struct tool *tool,
                const struct sensor_target *targets, int count) {
  struct error refusal; // as when guests are locked out
  for (int i = hands->count - 1; i >= 0; i--) {
    bool stays = false;
    for (int k = 0; k < count; k++)
      stays |= targets[k].id == hands->items[i].id;
    if (stays)
      continue;
    struct event release = finger_lift(&hands->items[i].finger);
    director_submit(director, &release, &refusal);
    hands->items[i] = hands->items[--hands->count];
  }
  for (int k = 0; k < count; k++) {
    struct room_place place =
        sensor_room_place(&setting->sensor.surface, &setting->layout, targets[k].place);
    vec3 origin, direction,
        point = {(float)place.point[0], (float)place.point[1], (float)place.point[2]};
    director_ray_to_wall(director, &place, origin, direction);
    struct event event;
    if (finger_move(&find_or_add(hands, targets[k].id)->finger, tool, origin, direction,
                    glm_vec3_distance(origin, point), clock_seconds(), &event))
      director_submit(director, &event, &refusal);
  }
}
