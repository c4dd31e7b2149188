#include "server/sensors/lidar_feed.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"

#include <errno.h>
#include <poll.h>
#include <unistd.h>

#define SHORTEST_PERIOD 0.005
#define LONGEST_PERIOD 1.0

_Static_assert((int)BEAM_LIMIT <= (int)SENSOR_POINT_LIMIT, "every echo is shown");

struct lidar_feed *lidar_feed_new(struct sensor_link *link) {
  struct lidar_feed *feed = allocate(1, sizeof *feed);
  feed->link = link;
  feed->scanned_at = -INFINITY;
  feed->period = 0.1;
  return feed;
}

bool lidar_feed_receive(struct lidar_feed *feed, int descriptor, double until,
                        struct reader *input) {
  *input = (struct reader){feed->received};
  if (!sensor_link_wait(feed->link, descriptor, POLLIN, until - clock_seconds()))
    return true;
  ssize_t size = read(descriptor, feed->received, sizeof feed->received);
  input->size = size > 0 ? (size_t)size : 0;
  return size > 0 || (size < 0 && (errno == EAGAIN || errno == EINTR));
}

// Scans may arrive in bursts, so without a clock in the device their mean distance serves.
static double time_scan(struct lidar_feed *feed, double seconds) {
  double now = clock_seconds(), waited = now - feed->scanned_at;
  feed->scanned_at = now;
  if (waited > SCAN_SILENCE_SECONDS)
    lidar_tracker_lose_all(&feed->tracker);
  else
    feed->period += (SMALLER(waited, LONGEST_PERIOD) - feed->period) / 4;
  return seconds >= SHORTEST_PERIOD && seconds <= LONGEST_PERIOD
             ? seconds
             : LARGER(feed->period, SHORTEST_PERIOD);
}

static void show_points(struct lidar_feed *feed, const struct scan *scan) {
  const struct echoes *echoes = &feed->tracker.echoes;
  int count = 0;
  for (int beam = 0; beam < scan->count; beam++)
    if (scan->ranges[beam] > 0)
      feed->points[count++] =
          (struct sensor_point){{echoes->at[beam][0], echoes->at[beam][1]}, echoes->is_new[beam]};
  sensor_link_show_points(feed->link, feed->points, count);
}

void lidar_feed_take(struct lidar_feed *feed, const struct scan *scan, double seconds) {
  struct lidar_tracker *tracker = &feed->tracker;
  const struct sensor *sensor = &sensor_link_setting(feed->link)->sensor;
  if (sensor_link_must_relearn(feed->link))
    lidar_tracker_relearn(tracker);
  lidar_tracker_take(tracker, scan, (float)time_scan(feed, seconds), sensor->surface.is_wall);
  struct sensor_target targets[WALKER_LIMIT];
  for (int i = 0; i < tracker->target_count; i++) {
    const struct lidar_target *found = &tracker->targets[i];
    targets[i] = (struct sensor_target){found->id, .weight = found->weight};
    sensor_locate(sensor, (double[]){found->at[0], found->at[1]}, targets[i].place);
  }
  sensor_link_report(feed->link, targets, tracker->target_count);
  show_points(feed, scan);
  sensor_link_heard(feed->link,
                    background_is_learned(&tracker->background) ? SENSOR_WORKING : SENSOR_LEARNING);
}
