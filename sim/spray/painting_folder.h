// Where in the state folder a simulation's painting is kept. One that lies on the room has a folder
// for each shape of room, so that a stay in another room takes nothing from it.
#pragma once

#include "protocol/support/file.h"
#include "sim/engine/simulation.h"

struct painting_folders {
  char own[PATH_CAPACITY];
  // While `own` does not exist, that of the room which was painted last. Otherwise empty.
  char other_room[PATH_CAPACITY];
};

bool painting_folders_find(struct painting_folders *folders, const struct simulation *simulation,
                           struct error *error);
