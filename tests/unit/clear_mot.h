// The CLEAR MOT measures of a tracker, after Bernardin and Stiefelhagen.
#pragma once

#include "sim/engine/people.h"
#include "tests/unit/lidar_room.h"

// Zero has seen nothing.
struct clear_mot {
  long present, missed, false_alarms, switches;
  double error_sum;
  uint32_t latest_ids[PERSON_LIMIT]; // of the person to whom each visitor was last matched
};

// One moment. A person counts for a visitor within half a metre.
void clear_mot_add(struct clear_mot *mot, const struct lidar_room *room,
                   const struct people *people);

double clear_mot_accuracy(const struct clear_mot *mot);
double clear_mot_mean_error(const struct clear_mot *mot);
