#include "tests/support/walkers.h"

#define SPEED 1.2

void walkers_place(struct scene *scene, int count) {
  const struct room_layout *room = &scene->setup.room;
  scene->people.count = count;
  for (int i = 0; i < count; i++) {
    double radius = 0.3 + (room->clearance - 0.6) * sqrt((i + 1.0) / count);
    double speed = i % 2 ? SPEED : -SPEED, angle = 2.39996 * i + speed * scene_time(scene) / radius;
    scene->people.items[i] =
        (struct person){(uint32_t)i + 1,
                        {(float)(room->centre[0] + radius * cos(angle)), 0,
                         (float)(room->centre[1] + radius * sin(angle))},
                        {(float)(-speed * sin(angle)), 0, (float)(speed * cos(angle))},
                        .presence = 1};
  }
}
