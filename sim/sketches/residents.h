// The built-in sketches of sim/sketches/residents/, which swim until guests have drawn their own.
#pragma once

#include "protocol/snapshots/asset.h"

// Adds the bodies of at most `count` of them, and appends their references to `list`.
bool residents_add_bodies(int count, struct assets *assets, cJSON *list, struct error *error);
