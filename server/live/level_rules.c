#include "server/live/level_rules.h"

#include "server/live/stream_cost.h"

#include <math.h>

#define KEPT_ENOUGH 0.95
#define FIRST_WAIT_SECONDS 600.0
#define LONGEST_WAIT_SECONDS 86400.0
#define FORGET_SECONDS (7 * 86400.0)

// With no GPU a trial takes the very cores that the running scene and the pages need.
struct level_rules level_rules_for(bool software) {
  return (struct level_rules){.look_seconds = 1,
                              .note_seconds = 3,
                              .spare_load = software ? 0.25 : 0.5,
                              .spare_seconds = software ? 120 : 3,
                              .usable_load = USABLE_SHARE,
                              .overload_seconds = 10,
                              .quiet_seconds = 60};
}

// A good second takes back one bad one, so that a scene that stutters most of the time is lowered.
void level_watch_add(struct level_watch *watch, const struct level_rules *rules, double seconds,
                     double load, double kept) {
  bool held = kept >= KEPT_ENOUGH;
  watch->held_seconds += held ? seconds : 0;
  watch->spare_seconds = held && load < rules->spare_load ? watch->spare_seconds + seconds : 0;
  watch->overload_seconds = fmax(watch->overload_seconds + (held ? -seconds : seconds), 0);
}

// A setback in the future means that the clock has been set back.
static bool trial_is_due(const struct measurement *known, double now) {
  double wait = fmin(FIRST_WAIT_SECONDS * pow(4, known->setbacks - 1), LONGEST_WAIT_SECONDS);
  return !known->setbacks || now < known->setback_at || now >= known->setback_at + wait;
}

enum level_action level_decide(const struct level_rules *rules, const struct level_watch *watch,
                               const struct running_level *running, const struct measurement *known,
                               double now) {
  bool overloaded = watch->overload_seconds >= rules->overload_seconds;
  if (running->fell_short && running->target != running->level)
    return LEVEL_GIVE_UP;
  if (overloaded && running->below != running->level)
    return LEVEL_LOWER;
  if (!known)
    return overloaded || watch->held_seconds >= rules->note_seconds ? LEVEL_NOTE : LEVEL_KEEP;
  if (known->level != running->level)
    return running->quiet_seconds >= rules->quiet_seconds ? LEVEL_CHANGE : LEVEL_KEEP;
  return running->above != running->level && watch->spare_seconds >= rules->spare_seconds &&
                 trial_is_due(known, now)
             ? LEVEL_TRY
             : LEVEL_KEEP;
}

// Setbacks that follow each other closely have one cause, and count as one.
void level_note_setback(struct measurement *measurement, double now) {
  double since = now - measurement->setback_at;
  if (!measurement->setbacks || since < 0 || since > FORGET_SECONDS)
    measurement->setbacks = 1;
  else if (since >= FIRST_WAIT_SECONDS)
    measurement->setbacks++;
  measurement->setback_at = now;
}
