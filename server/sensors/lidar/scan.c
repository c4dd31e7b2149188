#include "server/sensors/lidar/scan.h"

#include <math.h>

#define TURN (2 * (float)M_PI)
#define DEPTH_METRES 0.1f
enum { RAY_COUNT = 7 };

float scan_hidden_share(const struct scan *scan, const float at[2], float width) {
  float range = fmaxf(hypotf(at[0], at[1]), width), middle = atan2f(-at[0], at[1]) - scan->first;
  int hidden = 0;
  for (int ray = 0; ray < RAY_COUNT; ray++) {
    float angle = middle + width / range * ((float)ray / (RAY_COUNT - 1) - 0.5f) + scan->step / 2;
    int beam = (int)((angle - TURN * floorf(angle / TURN)) / scan->step);
    hidden += beam < 0 || beam >= scan->count ||
              (scan->ranges[beam] != NO_ECHO && scan->ranges[beam] < range + DEPTH_METRES);
  }
  return (float)hidden / RAY_COUNT;
}
