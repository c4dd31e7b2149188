// Lidars' bytes, in parts as a read may cut them. Whatever scans they give are tracked.
#include "tests/fuzz/fuzz.h"

#include "server/sensors/lidar/rplidar_stream.h"
#include "server/sensors/lidar/scip.h"
#include "server/sensors/lidar/tracker.h"

#include <string.h>

static struct lidar_tracker tracker;

// So long apart that the room is learned from the first two.
static void track(const struct scan *scan, bool is_wall) {
  for (int beam = 0; beam < scan->count; beam++)
    assert(scan->ranges[beam] >= NOT_MEASURED && scan->ranges[beam] < 300);
  lidar_tracker_take(&tracker, scan, background_is_learned(&tracker.background) ? 0.1f : 1,
                     is_wall);
  for (const struct lidar_target *target = tracker.targets;
       target < tracker.targets + tracker.target_count; target++)
    assert(isfinite(target->at[0] + target->at[1]) && target->weight > 0 && target->weight <= 1);
}

void fuzz_scip(struct reader input) {
  static struct scip scip;
  memset(&scip, 0, sizeof scip);
  lidar_tracker_relearn(&tracker);
  bool is_wall = input.size % 2;
  for (struct reader part = {0}; next_part(&input, &part);)
    for (struct reader rest = part; rest.size;)
      if (scip_read(&scip, &rest) == SCIP_SCAN)
        track(&scip.scan, is_wall);
}

void fuzz_rplidar(struct reader input) {
  static struct rplidar_stream stream;
  memset(&stream, 0, sizeof stream);
  lidar_tracker_relearn(&tracker);
  bool is_wall = input.size % 2;
  for (struct reader part = {0}; next_part(&input, &part);)
    for (struct reader rest = part; rplidar_stream_read(&stream, &rest);)
      track(&stream.scan, is_wall);
}
