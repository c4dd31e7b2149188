// What the operator may show on the projectors in place of the scene.
#pragma once

#include "server/room/calibration.h"

cJSON *pattern_none(void);

// The notice for a `pattern` event, or NULL if it is refused.
cJSON *pattern_message(const struct calibration *calibration, const struct event *event,
                       struct error *error);
