// Where the projectors that are given by points stand, as their corrections have it. `lenses` is an
// object with an entry for each, as the "lenses" message has them.
#pragma once

#include "protocol/support/json.h"

// `projector` is one of the room message's. Unless the correction's points give a lens, the entry
// says why, and keeps the saved lens, the room file's, or else the last that it had. Returns
// whether the projector is given by points.
bool lenses_update(cJSON *lenses, const cJSON *projector, const cJSON *corrections,
                   const cJSON *saved);

// Refuses points that have changed since they were saved, and give no lens.
bool lenses_check(const cJSON *lenses, const cJSON *corrections, const cJSON *saved,
                  struct error *error);

// A projector's points in `corrections`, or NULL.
const cJSON *corrected_points(const cJSON *corrections, const char *name);
