// Augmenta's OSC protocols, versions 1 and 2.
#pragma once

#include "server/sensors/osc_listener.h"

// Zero has nobody.
struct augmenta {
  int count;
  struct sensor_target targets[SENSOR_TARGET_LIMIT];
  double heard_at[SENSOR_TARGET_LIMIT];
};

enum osc_verdict augmenta_take(struct augmenta *augmenta, const char *address,
                               const cJSON *arguments, double now, struct error *error);

// Drops those that have not been heard of lately, since a message of leaving may be lost.
void augmenta_tend(struct augmenta *augmenta, double now);
