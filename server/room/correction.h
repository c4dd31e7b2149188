// What is done to one projector's picture on its way out. The server checks and keeps it as JSON;
// the pages apply it. Every key may be left out.
#pragma once

#include "protocol/support/json.h"

enum { GRID_SIDE_LIMIT = 17, MASK_LIMIT = 16, MASK_POINT_LIMIT = 32 };

// The assets that it names are the caller's to check.
bool correction_check(const cJSON *correction, struct error *error);
