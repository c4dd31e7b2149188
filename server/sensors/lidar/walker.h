// One person's track: a Kalman filter of the point between their legs.
#pragma once

#include "server/sensors/lidar/legs.h"

struct walker {
  uint64_t id;
  float at[2], velocity[2];
  float pace[2];                                 // the velocity over the last step or so
  float variance, covariance, velocity_variance; // the same along both axes
  int legs[2];                                   // in the latest scan; the first is filled first

  float origin[2];
  float evidence; // from 1 on it is taken for a person
  bool has_walked;
  bool is_faint; // each of its latest legs was one measurement
  // Seconds:
  float unseen;   // since it had a leg
  float seen;     // since it had none
  float missed;   // of those, in plain view
  float unpaired; // since it had two
  float doubled;  // for which it has seemed to be another's second track
  float stood;    // for which it had stood when it was last seen
};

// `second` may be NULL in all of these.
static inline bool are_both(const struct leg *first, const struct leg *second) {
  return second || first->is_both;
}

struct walker walker_start(uint64_t id, const struct leg *first, const struct leg *second);
void walker_predict(struct walker *walker, float seconds);
void walker_correct(struct walker *walker, const struct leg *first, const struct leg *second,
                    float seconds);

// The logarithm of how much likelier it is that these are its legs than nobody's. With no `first`,
// of how likely it is to show none.
float walker_score(const struct walker *walker, const struct scan *scan, const struct leg *first,
                   const struct leg *second);

// How far from it a leg of its own can be.
float walker_reach(const struct walker *walker);

// The share of it that the scan cannot show.
float walker_hidden_share(const struct walker *walker, const struct scan *scan);

static inline bool walker_is_standing(const struct walker *walker) {
  return walker->stood > 1;
}
