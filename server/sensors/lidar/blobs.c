#include "server/sensors/lidar/blobs.h"

#include "protocol/support/memory.h"

#define GAP_METRES 0.1f
enum { MOST_DROPOUTS = 2 }; // in a row, within a blob

// Of the next measurement on that side. Open space is infinitely far.
static float range_beside(const struct scan *scan, int beam, int side) {
  for (int i = 1; i <= scan->spread + 1; i++) {
    int near = beam + side * i;
    if (near >= 0 && near < scan->count && scan->ranges[near] > 0)
      return scan->ranges[near];
  }
  return INFINITY;
}

bool blob_measure(struct blob *blob, const struct echoes *echoes, int first, int last) {
  const struct scan *scan = echoes->scan;
  while (first <= last && !echoes->is_new[first])
    first++;
  while (first <= last && !echoes->is_new[last])
    last--;
  if (first > last)
    return false;
  float sum[2] = {0}, count = 0;
  for (int beam = first; beam <= last; beam++) {
    if (echoes->is_new[beam]) {
      sum[0] += echoes->at[beam][0];
      sum[1] += echoes->at[beam][1];
      count++;
    }
  }
  float before = range_beside(scan, first, -1), after = range_beside(scan, last, 1);
  float beam_width = scan->step * scan->ranges[first];
  *blob =
      (struct blob){first,
                    last,
                    {sum[0] / count, sum[1] / count},
                    .width = (float)(last - first + 1) * beam_width,
                    .length = distance_between(echoes->at[first], echoes->at[last]) + beam_width,
                    .is_single = count < 1.5f * (float)scan->spread,
                    .is_backed = isfinite(before) || isfinite(after),
                    .is_cut = before < scan->ranges[first] - GAP_METRES ||
                              after < scan->ranges[last] - GAP_METRES};
  return true;
}

static int find_end(const struct echoes *echoes, int first) {
  const struct scan *scan = echoes->scan;
  int last = first;
  for (int beam = first + 1; beam < scan->count && beam - last <= MOST_DROPOUTS * scan->spread + 1;
       beam++) {
    if (scan->ranges[beam] <= 0)
      continue;
    float gap = GAP_METRES + (float)scan->spread * scan->step * scan->ranges[beam];
    if (!echoes->is_new[beam] || distance_between(echoes->at[last], echoes->at[beam]) > gap)
      break;
    last = beam;
  }
  return last;
}

// A beam that grazes an edge gives a distance between the thing's and that of what is behind it.
static bool is_blur(const struct blob *blob, const struct scan *scan) {
  float range = scan->ranges[blob->first];
  return blob->is_single && (range_beside(scan, blob->first, -1) < range) !=
                                (range_beside(scan, blob->last, 1) < range);
}

int blobs_find(struct echoes *echoes, struct blob blobs[BLOB_LIMIT]) {
  int count = 0;
  for (int beam = 0; beam < echoes->scan->count && count < BLOB_LIMIT; beam++) {
    struct blob *blob = &blobs[count];
    if (!echoes->is_new[beam] || !blob_measure(blob, echoes, beam, find_end(echoes, beam)))
      continue;
    beam = blob->last;
    if (!is_blur(blob, echoes->scan))
      count++;
    else
      for (int blurred = blob->first; blurred <= blob->last; blurred++)
        echoes->is_new[blurred] = false;
  }
  return count;
}

float blob_bend(const struct blob *blob, const struct echoes *echoes) {
  float xx = 0, xy = 0, yy = 0, count = 0;
  for (int beam = blob->first; beam <= blob->last; beam++) {
    if (!echoes->is_new[beam])
      continue;
    float x = echoes->at[beam][0] - blob->at[0], y = echoes->at[beam][1] - blob->at[1];
    xx += x * x;
    xy += x * y;
    yy += y * y;
    count++;
  }
  return sqrtf(fmaxf((xx + yy) / 2 - hypotf((xx - yy) / 2, xy), 0) / count);
}
