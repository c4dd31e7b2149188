// What the operator's page builds its controls from. These need the director's lock.
#pragma once

#include "server/director/director.h"

// The "controls" notice: scenes, presets, the playlist, and the running scene's parameter tables.
cJSON *panel_describe(struct director *director, bool embedded);
