// The room's projectors that have a PJLink address. It is for the loop's thread, and starts as
// zero.
#pragma once

#include "server/power/pjlink_device.h"
#include "server/show/room/room.h"

// Several pictures may come from one device, and then share its thread.
struct linked_projector {
  char name[NAME_CAPACITY];
  struct pjlink_address address;
  struct pjlink_device *device;
  struct pjlink_status status; // as last looked at
  enum wish pending;           // power that is wished for, and not yet on its way
  bool refuses;
};

struct projectors {
  struct linked_projector *items;
  int count;
  enum wish kept; // what the opening hours ask of all
};

// Starts and stops devices to match the room. Those whose address stays carry on.
void projectors_take_room(struct projectors *projectors, const struct room *room);
void projectors_stop(struct projectors *projectors);

// Keeps all on or off from now on, those that come later too, or with WISH_NONE leaves them be.
void projectors_keep(struct projectors *projectors, enum wish wish);

// Switches the one of that name, or with NULL all. It lasts until the next projectors_keep().
bool projectors_switch(struct projectors *projectors, const char *name, bool on,
                       struct error *error);
bool projectors_move_shutter(struct projectors *projectors, const char *name, bool closed,
                             struct error *error);

// Takes in what the devices have found, logs what matters, and says whether anything has changed.
bool projectors_look(struct projectors *projectors);

// A list. Only one that is `for_operators` has addresses and advice.
cJSON *projectors_describe(const struct projectors *projectors, bool for_operators);
