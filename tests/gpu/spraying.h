// For tests of a spray simulation named "s".
#pragma once

#include "tests/support/scenes.h"

// The used texels.
struct sprayed {
  uint32_t count;
  vec3 *points;
  uint8_t (*paint)[4];
};

// Steps once first.
struct sprayed sprayed_read(struct scene *scene);
struct sprayed sprayed_read_from(struct scene *scene, const char *simulation);
void sprayed_free(struct sprayed *sprayed);

const uint8_t *sprayed_at(const struct sprayed *sprayed, float x, float y, float z);
uint32_t sprayed_area(const struct sprayed *sprayed);

// The largest difference in cover, or in a colour times its cover.
double sprayed_difference(const struct sprayed *a, const struct sprayed *b);

void send_as(struct scene *scene, uint32_t sender, const char *json);

// Sprays straight along -Z from (x, y, 2). `fields` are more of the event's JSON.
void spray_at(struct scene *scene, uint32_t sender, double x, double y, const char *fields);

// A 2 m square round the origin that faces +Z.
#define WALL JSON("wall": {"shape": "plane", "size": 2, "rotation": [90, 0, 0]})

// A scene of the wall alone, at a resolution and with more of the simulation's JSON.
#define WALL_SCENE       \
  "{\"objects\": {" WALL \
  "}," JSON("simulations": {"s": {"type": "spray", "on": "wall", \
                                                         "resolution": %d %s}}) "}"
