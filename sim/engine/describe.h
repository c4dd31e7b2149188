// Writes the scene message: all that a client needs to draw a scene.
#pragma once

#include "sim/engine/scene.h"

void describe_begin(struct scene *scene);

// Makes the scene's manifest from its draft.
bool describe_finish(struct scene *scene, struct error *error);
