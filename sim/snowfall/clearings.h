// A picture that keeps snow off what lies under or over it.
#pragma once

#include "sim/picture/feed.h"
#include "sim/snowfall/snowpack.h"

// It starts as zero, and stays so if there is no picture.
struct clearings {
  struct picture_feed feed;
  struct picture_probe probe;
};

bool clearings_init(struct clearings *clearings, struct simulation *simulation,
                    struct snowpack *pack, struct error *error);

// Before the weather.
void clearings_update(struct clearings *clearings);
