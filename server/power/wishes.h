// What a projector should be doing, and which command brings it closer. It has no clock of its own.
#pragma once

#include "server/power/pjlink_status.h"

// For the shutter, on is closed.
enum wish { WISH_NONE, WISH_OFF, WISH_ON };

// Zero wishes for nothing.
struct wishes {
  enum wish power, shutter;
  bool insists;       // else the wish for power is forgotten once it has come true
  bool refuses;       // the projector has turned down the last command for power
  enum wish accepted; // the last such command that it took, while that has had no effect yet
  double accepted_at;
};

// Each gives the command to send now, if any, and forgets what has come true or cannot.
enum wish wishes_power_command(struct wishes *wishes, enum pjlink_power power, double now);
enum wish wishes_shutter_command(struct wishes *wishes, const struct pjlink_status *status);

// `power` is what the projector reports just after it.
void wishes_note_answer(struct wishes *wishes, enum wish command, bool accepted,
                        enum pjlink_power power, double now);

// Whether the projector is as wished, or on its way there.
bool wish_is_met(enum wish wish, enum pjlink_power power);
