// Made-up people, who stroll through a scene's room on known paths.
#pragma once

#include "tests/support/scenes.h"

// Sets the scene's people to `count` of them as they are at its next tick. They go at 1.2 m/s, on
// circles about the room's middle that reach almost to its walls.
void walkers_place(struct scene *scene, int count);
