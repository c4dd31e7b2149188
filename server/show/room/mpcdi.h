// Set-ups in VESA's MPCDI: a ZIP package, or its XML alone. Each region is a projector.
#pragma once

#include "server/show/room/room.h"

// By its name.
bool is_mpcdi_file(const char *path);

// Adds the projectors, and may set the eye. The caller frees the room, also on failure.
bool mpcdi_read(struct room *room, const char *path, bool is_package, struct error *error);

static inline bool is_mpcdi_package(const char *path) {
  return !path_has_extension(path, ".xml");
}
