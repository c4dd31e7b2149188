// For parameters that name another simulation of the scene.
#pragma once

#include "sim/engine/simulation.h"

// NULL, with an error, unless the scene has one of this name and type. It may not be created yet.
const struct simulation *sibling_find(const struct simulation *asker, const char *name,
                                      const char *type, struct error *error);
