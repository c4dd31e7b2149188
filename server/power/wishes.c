#include "server/power/wishes.h"

// A projector may go on reporting its old state for a while after it has taken a command.
#define EFFECT_SECONDS 10.0

bool wish_is_met(enum wish wish, enum pjlink_power power) {
  return wish == WISH_ON    ? power == POWER_ON || power == POWER_WARMING
         : wish == WISH_OFF ? power == POWER_OFF || power == POWER_COOLING
                            : true;
}

enum wish wishes_power_command(struct wishes *wishes, enum pjlink_power power, double now) {
  if (wish_is_met(wishes->accepted, power) || now - wishes->accepted_at > EFFECT_SECONDS)
    wishes->accepted = WISH_NONE;
  if (wishes->accepted)
    return WISH_NONE;
  // A lamp that fails to light goes from warming back to off, so only the end counts.
  bool is_changing = power == POWER_WARMING || power == POWER_COOLING;
  if (!wish_is_met(wishes->power, power))
    return is_changing ? WISH_NONE : wishes->power;
  wishes->refuses = false;
  if (!wishes->insists && !is_changing)
    wishes->power = WISH_NONE;
  return WISH_NONE;
}

void wishes_note_answer(struct wishes *wishes, enum wish command, bool accepted,
                        enum pjlink_power power, double now) {
  wishes->refuses = !accepted;
  wishes->accepted = accepted && !wish_is_met(command, power) ? command : WISH_NONE;
  wishes->accepted_at = now;
}

// One that is off and stays so forgets the wish, which would otherwise come true days later.
enum wish wishes_shutter_command(struct wishes *wishes, const struct pjlink_status *status) {
  enum pjlink_shutter wanted = wishes->shutter == WISH_ON ? SHUTTER_CLOSED : SHUTTER_OPEN;
  bool is_on = status->power == POWER_ON;
  bool stays_off = wish_is_met(WISH_OFF, status->power) && wishes->power != WISH_ON;
  if (stays_off || status->shutter == SHUTTER_ABSENT || (is_on && status->shutter == wanted))
    wishes->shutter = WISH_NONE;
  return is_on ? wishes->shutter : WISH_NONE;
}
