// People's prints, left and right. Those of one tick are pressed together.
#pragma once

#include "sim/engine/visitors.h"
#include "sim/snowfall/marks.h"

struct boots {
  struct marks *marks; // whose list of dents it borrows
  uint32_t *slots;     // by cell: its place in that list, from 1; all zero between ticks
};

void boots_init(struct boots *boots, struct marks *marks);
void boots_free(struct boots *boots);

// `open_depth` is that of untouched snow. However many tread on it, a part of that stays.
void boots_step(struct boots *boots, const struct visitors *visitors, double strength,
                double open_depth);
