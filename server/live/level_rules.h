// When a scene's level should change, or a higher one be tried. It has no clock and no thread.
#pragma once

#include "server/live/director/levels.h"
#include "server/live/measurements.h"

struct level_rules {
  double look_seconds;  // between looks at the running scene
  double note_seconds;  // that a level must hold to be remembered
  double spare_load;    // the share of a tick under which the running scene leaves room for a trial
  double spare_seconds; // and for how long it must have done so
  double usable_load;   // the share of a tick that a level may take in its trial
  double overload_seconds; // of falling behind, before the level is lowered
  double quiet_seconds;    // without a touch, before a scene is started again at a higher level
};

struct level_rules level_rules_for(bool software);

// How the running scene has fared. Start it as zero for each scene, and after each trial.
struct level_watch {
  double held_seconds, spare_seconds, overload_seconds;
};

// `kept` is the share of the ticks that were due that were stepped and encoded.
void level_watch_add(struct level_watch *watch, const struct level_rules *rules, double seconds,
                     double load, double kept);

enum level_action {
  LEVEL_KEEP,
  LEVEL_NOTE,    // remember that the running level holds
  LEVEL_GIVE_UP, // on the remembered level, which did not load
  LEVEL_LOWER,
  LEVEL_TRY,    // the levels above
  LEVEL_CHANGE, // to the remembered level
};

// `known` may be NULL, and `now` is in seconds since 1970.
enum level_action level_decide(const struct level_rules *rules, const struct level_watch *watch,
                               const struct running_level *running, const struct measurement *known,
                               double now);

// Records that a higher level was too much. Each time, the next trial is put off for longer.
void level_note_setback(struct measurement *measurement, double now);
