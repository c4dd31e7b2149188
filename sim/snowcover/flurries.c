#include "sim/snowcover/flurries.h"

#include "protocol/support/memory.h"

#include <string.h>

#define FALL_SECONDS 2.5
#define FIRST_DEPTH 0.7f // lies at once, so that the finger is answered

static void lay(struct flurries *flurries, const struct terrain *terrain,
                const struct flurry *flurry, float depth) {
  double sides[2] = {terrain_width(terrain), terrain_depth(terrain)}, centre[2], reach[2];
  int from[2], to[2];
  for (int axis = 0; axis < 2; axis++) {
    centre[axis] = (flurry->place[2 * axis] / sides[axis] + 0.5) * (FRESH_SIDE - 1);
    reach[axis] = fmax(1.5 * flurry->radius / sides[axis] * (FRESH_SIDE - 1), 2);
    from[axis] = (int)fmax(ceil(centre[axis] - reach[axis]), 0);
    to[axis] = (int)fmin(centre[axis] + reach[axis], FRESH_SIDE - 1);
  }
  for (int y = from[1]; y <= to[1]; y++) {
    for (int x = from[0]; x <= to[0]; x++) {
      double east = (x - centre[0]) / reach[0], south = (y - centre[1]) / reach[1];
      double inside = LARGER(1 - east * east - south * south, 0);
      float *lying = &flurries->depths[y * FRESH_SIDE + x];
      *lying = fminf(*lying + depth * (float)(inside * inside), 1);
    }
  }
  flurries->lying = true;
}

static void end_oldest(struct flurries *flurries) {
  memmove(flurries->falling, flurries->falling + 1, --flurries->count * sizeof(struct flurry));
}

void flurries_add(struct flurries *flurries, const struct terrain *terrain, const vec3 place,
                  float radius) {
  if (flurries->count == FLURRY_LIMIT)
    end_oldest(flurries);
  struct flurry *flurry = &flurries->falling[flurries->count++];
  *flurry = (struct flurry){{place[0], place[1], place[2]}, radius};
  lay(flurries, terrain, flurry, FIRST_DEPTH);
}

bool flurries_step(struct flurries *flurries, const struct terrain *terrain, double seconds,
                   double thaw) {
  float share = (float)(seconds / FALL_SECONDS), melt = (float)(seconds / thaw);
  for (uint32_t i = 0; i < flurries->count; i++) {
    flurries->falling[i].progress += share;
    lay(flurries, terrain, &flurries->falling[i], 1.5f * share + melt);
  }
  while (flurries->count && flurries->falling[0].progress >= 1)
    end_oldest(flurries);
  if (!flurries->lying)
    return false;
  int changed = 0, lying = 0;
  for (size_t i = 0; i < COUNT_OF(flurries->depths); i++) {
    flurries->depths[i] = LARGER(flurries->depths[i] - melt, 0);
    uint8_t level = (uint8_t)(flurries->depths[i] * 255);
    changed |= level ^ flurries->fresh[i];
    lying |= flurries->depths[i] > 0;
    flurries->fresh[i] = level;
  }
  flurries->lying = lying;
  return changed;
}
