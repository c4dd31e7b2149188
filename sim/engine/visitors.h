// People as simulations take them: their footsteps, and where each bears on the floor and on a
// wall. Whatever a source claims, all that is here is finite and bounded.
#pragma once

#include "sim/engine/gait.h"
#include "sim/engine/people.h"
#include "sim/geometry/room_layout.h"

#define CHEST_HEIGHT 1.2f

struct imprint {
  vec3 place, normal; // the normal points into the room
  vec3 from;          // its place a tick ago, or `place` after a jump
  vec3 velocity;      // along the surface
  float strength;     // from 0 to 1, as they come and go, and as they near a wall
};

struct visitor {
  uint32_t id;
  struct imprint floor; // under their feet, also outside the room
  // On the nearest lit wall, at chest height. It fades with distance, but never wholly where the
  // floor has no projector.
  struct imprint wall;
  int wall_index;      // or -1
  float along;         // metres round the plan to that place
  float wall_nearness; // from 0 to 1
  float stillness;     // from 0 for one who walks to 1 for one who has stood for a while
  float share;         // 1 alone, and 1/n for each of n on one spot; for answers that add up
  float age;           // seconds
  struct gait gait;
};

// Zero is nobody.
struct visitors {
  int count, step_count;
  struct visitor items[PERSON_LIMIT];
  struct footstep steps[2 * PERSON_LIMIT]; // of this tick
};

void visitors_follow(struct visitors *visitors, const struct people *people,
                     const struct room_layout *room, float seconds);

static inline void visitor_chest(const struct visitor *visitor, vec3 chest) {
  glm_vec3_add((float *)visitor->floor.place, (vec3){0, CHEST_HEIGHT, 0}, chest);
}

// Whether a footstep is also felt on the wall. Of two that land together only one is.
static inline bool footstep_reaches_wall(const struct visitors *visitors,
                                         const struct footstep *step) {
  return visitors->items[step->visitor].wall_nearness > 0.1f &&
         (step == visitors->steps || step[-1].visitor != step->visitor);
}
