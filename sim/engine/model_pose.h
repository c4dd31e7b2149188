// How a model that has been read is turned and shifted, before its object's own pose.
#pragma once

#include "sim/engine/object.h"

// Turns that axis to +Y, about the origin. UP_AUTO leaves it as it is.
void model_turn_up(struct mesh *mesh, enum object_up up);

// Stands a flat model up to face +Z, where viewers are. For one that may be lying down because its
// format has no up axis, it logs a hint.
void model_turn_to_be_seen(struct mesh *mesh, const char *path);

// Puts a model that was read from far away back at its file's coordinates.
bool model_return_to_origin(struct mesh *mesh, const char *path, struct error *error);
