// Hands on a wall, as guests' fingers with the scene's first tool.
#pragma once

#include "server/live/director/director.h"
#include "server/live/director/finger.h"
#include "server/sensors/driver.h"

// Zero has none.
struct hands {
  int count;
  struct hand {
    uint64_t id;
    struct finger finger;
  } items[SENSOR_TARGET_LIMIT];
};

// Lifts those that are not among the targets.
void hands_move(struct hands *hands, struct director *director,
                const struct sensor_setting *setting, const struct tool *tool,
                const struct sensor_target *targets, int count);
