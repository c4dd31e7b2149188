// A TUIO tracker as a sensor. Its blobs and cursors are people on the floor, and hands on a wall.
#include "server/devices/tuio.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "server/sensors/osc_listener.h"

#include <stdlib.h>
#include <string.h>

// The cursors that are down are listed afterwards.
static void on_touch(void *context, const struct tuio_tracker *tracker,
                     struct tuio_cursor *cursor) {
  (void)context, (void)tracker;
  cursor->finger.down = true;
}

static void on_lift(void *context, struct tuio_cursor *cursor) {
  (void)context;
  cursor->finger.down = false;
}

static enum osc_verdict take(void *context, const char *host, const char *address,
                             const cJSON *arguments, struct error *error) {
  if (strncmp(address, "/tuio/", strlen("/tuio/")) != 0)
    return OSC_FOREIGN;
  return tuio_take(context, host, address, arguments, clock_seconds(), error) ? OSC_GOOD : OSC_BAD;
}

static int list(void *context, struct sensor_target *targets) {
  struct tuio *tuio = context;
  tuio_tend(tuio, clock_seconds());
  int count = 0;
  for (int i = 0; i < TUIO_TRACKER_LIMIT * TUIO_PROFILE_COUNT; i++) {
    const struct tuio_profile *profile =
        &tuio->trackers[i / TUIO_PROFILE_COUNT].profiles[i % TUIO_PROFILE_COUNT];
    for (const struct tuio_cursor *cursor = profile->cursors;
         cursor < profile->cursors + profile->count; cursor++)
      if (cursor->finger.down && count < SENSOR_TARGET_LIMIT)
        targets[count++] = (struct sensor_target){cursor->finger.id, {cursor->x, cursor->y}, 1};
  }
  return count;
}

void tuio_sensor_run(struct sensor_link *link) {
  struct tuio *tuio = allocate(1, sizeof *tuio);
  tuio->touch = on_touch;
  tuio->lift = on_lift;
  osc_listener_run(link, &(struct osc_listener){tuio, take, list, "TUIO"});
  free(tuio);
}
