// Guests' sketches between runs: a file for each in the state folder's sketches/, and rules.json.
#pragma once

#include "protocol/support/file.h"
#include "server/live/director/gallery.h"

// A file that cannot be read is set aside, and costs only itself.
void saved_sketches_load(const char *state_folder, struct gallery *gallery);

// Makes the folder, which holds `before`, hold `after`. It waits for the disk. After a failure
// `before` has what is known to be there, so that it can be tried again.
bool saved_sketches_update(const char *state_folder, struct gallery *before,
                           const struct gallery *after, struct error *error);
