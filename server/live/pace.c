#include "server/live/pace.h"

#include "protocol/support/log.h"

#include <math.h>

#define CATCH_UP_TICKS 3
#define WINDOW_SECONDS 3.0
#define QUIET_SECONDS 60.0

void pace_init(struct pace *pace, double rate, double now) {
  *pace = (struct pace){rate, now, 1, now, .warned_at = -INFINITY};
}

static void report(struct pace *pace, double now) {
  if (pace->speed < 1 && !pace->warned && now - pace->warned_at > QUIET_SECONDS) {
    log_warning("this machine is too slow for the scene, which runs at %.0f%% of its speed (%.1f "
                "of %g ticks a "
                "second). Lower --quality, or a resolution or a count with --set",
                100 * pace->speed, pace->speed * pace->rate, pace->rate);
    pace->warned = true;
    pace->warned_at = now;
  } else if (pace->speed == 1 && pace->warned) {
    log_info("the scene runs at full speed again");
    pace->warned = false;
  }
}

bool pace_advance(struct pace *pace, double now) {
  pace->due += 1 / pace->rate;
  double excess = fmax(now - CATCH_UP_TICKS / pace->rate - pace->due, 0);
  pace->due += excess;
  pace->lost += excess;
  if (now - pace->window_start < WINDOW_SECONDS)
    return false;
  double before = pace->speed, speed = 1 - pace->lost / (now - pace->window_start);
  pace->speed = speed > 0.95 ? 1 : fmax(round(speed * 100) / 100, 0);
  pace->window_start = now;
  pace->lost = 0;
  report(pace, now);
  return pace->speed != before;
}
