#include "server/sensors/lidar/tracker.h"

#include <assert.h>
#include <string.h>

_Static_assert((int)WALL_TOUCH_LIMIT <= (int)WALKER_LIMIT, "both are listed in `targets`");

void lidar_tracker_lose_all(struct lidar_tracker *tracker) {
  tracker->walkers.count = tracker->touches.count = tracker->target_count = 0;
}

void lidar_tracker_relearn(struct lidar_tracker *tracker) {
  memset(&tracker->background, 0, sizeof tracker->background);
  memset(tracker->echoes.is_new, 0, sizeof tracker->echoes.is_new);
  lidar_tracker_lose_all(tracker);
}

static void aim_beams(struct lidar_tracker *tracker, const struct scan *scan) {
  tracker->beam_count = scan->count;
  tracker->first_angle = scan->first;
  tracker->step = scan->step;
  for (int beam = 0; beam < scan->count; beam++) {
    float angle = scan->first + (float)beam * scan->step;
    tracker->directions[beam][0] = -sinf(angle);
    tracker->directions[beam][1] = cosf(angle);
  }
  lidar_tracker_relearn(tracker);
}

void lidar_tracker_take(struct lidar_tracker *tracker, const struct scan *scan, float seconds,
                        bool is_wall) {
  assert(scan->count <= BEAM_LIMIT && scan->step > 0 && scan->spread > 0 && seconds > 0);
  if (scan->count != tracker->beam_count || scan->first != tracker->first_angle ||
      scan->step != tracker->step)
    aim_beams(tracker, scan);
  struct echoes *echoes = &tracker->echoes;
  echoes->scan = scan;
  for (int beam = 0; beam < scan->count; beam++)
    for (int axis = 0; axis < 2; axis++)
      echoes->at[beam][axis] = tracker->directions[beam][axis] * scan->ranges[beam];
  if (!background_is_learned(&tracker->background)) {
    background_learn(&tracker->background, scan, seconds);
    return;
  }
  background_find_new(&tracker->background, scan, echoes->is_new);
  // An echo that passes for its neighbour's is not learned, or the room would spread beam by beam.
  for (int beam = 0; beam < scan->count; beam++)
    tracker->patience[beam] = echoes->is_new[beam] ? THING_PATIENCE : INFINITY;
  int blob_count = blobs_find(echoes, tracker->blobs);
  if (is_wall) {
    tracker->walkers.count = 0;
    wall_touches_follow(&tracker->touches, echoes, tracker->blobs, blob_count, seconds,
                        tracker->patience);
    tracker->target_count = wall_touches_list(&tracker->touches, tracker->targets);
  } else {
    tracker->touches.count = 0;
    legs_find(&tracker->legs, echoes, &tracker->background, tracker->blobs, blob_count);
    walkers_follow(&tracker->walkers, &tracker->legs, echoes, seconds, tracker->patience);
    tracker->target_count = walkers_list(&tracker->walkers, tracker->targets);
  }
  background_follow(&tracker->background, scan, tracker->patience, seconds);
}
