#include "sim/wave/wading.h"

#include "sim/engine/scene.h"
#include "sim/wave/params.h"

// In metres. From a wall it reaches farthest, for things that stand just beyond.
#define FOOT_REACH 0.35f
#define WALL_REACH 0.9f
#define BODY_REACH 0.6f
#define WIDENING 1.15f // of a foot, against a finger
#define STEP_HEIGHT 0.9
enum { MOST_RINGS = 3 };

static bool ring(struct drops *drops, struct sheet *sheet, const vec3 place, float reach,
                 float weight) {
  const struct wave_params *params = sheet->simulation->params;
  struct touch landing = simulation_nearest(sheet->simulation, place, reach);
  struct drop drop = {.bobs = SMALLER(params->touch_rings, MOST_RINGS)};
  if (!sheet_locate(sheet, landing.object, &landing.hit, &drop.spot))
    return false;
  drop.spot.radius *= WIDENING;
  drop.height = (float)(STEP_HEIGHT * weight * params->people_strength * params->touch_strength *
                        drop.spot.radius);
  drops_add(drops, sheet, drop);
  return true;
}

void wading_step(struct drops *drops, struct sheet *sheet, double seconds) {
  const struct wave_params *params = sheet->simulation->params;
  const struct visitors *visitors = simulation_visitors(sheet->simulation, params->people_strength);
  for (int i = 0; i < visitors->step_count && sheet_has_time(sheet); i++) {
    const struct footstep *step = &visitors->steps[i];
    const struct visitor *visitor = &visitors->items[step->visitor];
    vec3 chest;
    visitor_chest(visitor, chest);
    ring(drops, sheet, step->place, FOOT_REACH, step->weight);
    if (!footstep_reaches_wall(visitors, step) ||
        !ring(drops, sheet, visitor->wall.place, WALL_REACH, step->weight * visitor->wall_nearness))
      ring(drops, sheet, chest, BODY_REACH, step->weight / 2);
  }
  drops_step(drops, sheet, params->speed * seconds);
}
