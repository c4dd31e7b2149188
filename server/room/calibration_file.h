// The calibration in the state folder: calibration.json, and a file for each mesh or mask that it
// names. `corrections` is an object with one for each projector's name.
#pragma once

#include "protocol/snapshots/asset.h"

// Never fails: what cannot be read is logged and left out.
cJSON *calibration_file_load(const char *state_folder, struct assets *assets);

// `earlier` is what was saved before, and stays whole unless this succeeds.
bool calibration_file_save(const char *state_folder, const cJSON *corrections, const cJSON *earlier,
                           const struct assets *assets, struct error *error);

// Whether any reference under `json` is to this asset.
bool refers_to_asset(const cJSON *json, const char *hash);
