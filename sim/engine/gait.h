// Turns a place that glides over the floor into footsteps, left and right.
#pragma once

#include <cglm/cglm.h>

enum footstep_kind {
  FOOTSTEP_ARRIVAL, // of one who has just come, or has jumped; both feet land at once
  FOOTSTEP_STRIDE,
  FOOTSTEP_SHIFT, // one who stands shifts their weight to a foot that stays where it is
};

struct footstep {
  enum footstep_kind kind;
  bool left;
  vec3 place, heading; // on the floor; the heading is of unit length
  float weight;        // 1 for a firm step of one who is alone
  int visitor;         // an index, for this tick
};

// Zero is one who has yet to arrive.
struct gait {
  bool standing, feet_together, left_next;
  vec3 anchor; // where the body was at the last stride
  vec3 heading, feet[2];
  float since_step, since_stride; // seconds
};

// Metres from one foot's print to the other's, along the way.
float gait_step_length(float speed);

// Gives this tick's footsteps, and returns how many there are. One who is `airborne` takes none,
// and arrives afresh afterwards.
int gait_advance(struct gait *gait, const vec3 place, const vec3 velocity, bool airborne,
                 float seconds, struct footstep steps[2]);
