// A scene's fingerprint changes with whatever can change its cost: its text, flags, files and room.
#pragma once

#include "server/show/show.h"

// Comments and spacing do not count.
uint64_t fingerprint_of_json(const cJSON *json);

void fingerprint_add_text(uint64_t *fingerprint, const char *text);

// Adds the room and the files to each scene's. Call it once, after the flags.
void fingerprints_finish(struct show *show);
