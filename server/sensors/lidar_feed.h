// What both lidars' drivers do with their bytes and their scans.
#pragma once

#include "protocol/support/bytes.h"
#include "server/sensors/driver.h"
#include "server/sensors/lidar/tracker.h"

#define SCAN_SILENCE_SECONDS 2.0
#define FIRST_SCAN_SECONDS 4.0 // its motor must get up to speed

struct lidar_feed {
  struct sensor_link *link;
  double scanned_at, period;
  uint8_t received[16384];
  struct lidar_tracker tracker;
  struct sensor_point points[SENSOR_POINT_LIMIT];
};

// Release it with free().
struct lidar_feed *lidar_feed_new(struct sensor_link *link);

// Waits for bytes until that time on clock_seconds(). `input` is empty if none came. False if the
// device has gone.
bool lidar_feed_receive(struct lidar_feed *feed, int descriptor, double until,
                        struct reader *input);

// `seconds` since the scan before are by the device's clock, or 0 if it has none.
void lidar_feed_take(struct lidar_feed *feed, const struct scan *scan, double seconds);
