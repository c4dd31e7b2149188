#include "sim/snowcover/rings.h"

#include <string.h>

#define RING_SECONDS 4.0
// A moving finger starts no ring within a radius of one that is younger than this share.
#define CROWDED 0.05f

bool is_lake(const struct terrain *terrain, const vec3 place) {
  const struct height_field *field = &terrain->field;
  double east = place[0] / terrain_width(terrain) + 0.5;
  double south = place[2] / terrain_depth(terrain) + 0.5;
  float level = height_field_sample(field, east, south);
  for (int corner = 0; corner < 4; corner++) {
    double x = east + (corner & 1 ? 1.0 : -1.0) / (field->columns - 1);
    double y = south + (corner & 2 ? 1.0 : -1.0) / (field->rows - 1);
    if (height_field_sample(field, glm_clamp_zo((float)x), glm_clamp_zo((float)y)) != level)
      return false;
  }
  return true;
}

static void end_oldest(struct rings *rings) {
  memmove(rings->spreading, rings->spreading + 1, --rings->count * sizeof(struct ring));
}

void rings_add(struct rings *rings, const vec3 place, float radius) {
  for (struct ring *ring = rings->spreading; ring < rings->spreading + rings->count; ring++)
    if (ring->progress < CROWDED && glm_vec3_distance(ring->place, (float *)place) < radius)
      return;
  if (rings->count == RING_LIMIT)
    end_oldest(rings);
  rings->spreading[rings->count++] = (struct ring){{place[0], place[1], place[2]}, radius};
}

void rings_step(struct rings *rings, double seconds) {
  for (uint32_t i = 0; i < rings->count; i++)
    rings->spreading[i].progress += (float)(seconds / RING_SECONDS);
  while (rings->count && rings->spreading[0].progress >= 1)
    end_oldest(rings);
}
