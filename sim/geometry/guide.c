#include "sim/geometry/guide.h"

#include "protocol/snapshots/guide.h"
#include "protocol/support/cholesky.h"
#include "protocol/support/memory.h"

// The weights are the best ones (kriging) for a field that is smooth over this many neighbour
// distances, and has this share of noise.
#define SMOOTHNESS 2.5
#define NOISE 1e-3
// Keeps the search short at the tip of a large fan.
enum { LINK_LIMIT = 16 };

struct nearest {
  uint32_t points[GUIDE_WIDTH + 1];
  float distances[GUIDE_WIDTH + 1];
  int count;
};

static void consider(struct nearest *nearest, vec3 *points, uint32_t point, uint32_t candidate) {
  if (candidate >= point || point - candidate > GUIDE_DISTANCE_LIMIT)
    return;
  for (int i = 0; i < nearest->count; i++)
    if (nearest->points[i] == candidate)
      return;
  float distance = glm_vec3_distance2(points[point], points[candidate]);
  int at = nearest->count;
  for (; at && nearest->distances[at - 1] > distance; at--) {
    nearest->points[at] = nearest->points[at - 1];
    nearest->distances[at] = nearest->distances[at - 1];
  }
  nearest->points[at] = candidate;
  nearest->distances[at] = distance;
  nearest->count = SMALLER(nearest->count + 1, GUIDE_WIDTH);
}

static uint32_t links_end(const struct adjacency *links, uint32_t point) {
  return SMALLER(links->starts[point + 1], links->starts[point] + LINK_LIMIT);
}

static void fill_row(uint32_t *row, vec3 *points, uint32_t point, const struct adjacency *links) {
  struct nearest nearest = {0};
  for (uint32_t e = links->starts[point]; e < links_end(links, point); e++) {
    uint32_t neighbour = links->neighbours[e];
    consider(&nearest, points, point, neighbour);
    for (uint32_t f = links->starts[neighbour]; f < links_end(links, neighbour); f++)
      consider(&nearest, points, point, links->neighbours[f]);
  }
  int count = nearest.count;
  if (!count)
    return;
  double falloff =
      -1 / (2 * SMOOTHNESS * SMOOTHNESS * fmax(nearest.distances[SMALLER(count - 1, 2)], 1e-30));
  double covariance[GUIDE_WIDTH * GUIDE_WIDTH], weights[GUIDE_WIDTH];
  for (int i = 0; i < count; i++) {
    weights[i] = 1 + exp(falloff * nearest.distances[i]);
    for (int j = 0; j <= i; j++)
      covariance[i * count + j] =
          1 + NOISE * (i == j) +
          exp(falloff * glm_vec3_distance2(points[nearest.points[i]], points[nearest.points[j]]));
  }
  cholesky_solve(covariance, weights, count);
  // The nearest takes up the rounding, so that a level field is predicted exactly.
  long left = 256;
  for (int i = count - 1; i >= 0; i--) {
    long weight = i ? lround(weights[i] * 256) : left;
    weight = CLAMPED(weight, -GUIDE_WEIGHT_LIMIT, GUIDE_WEIGHT_LIMIT);
    row[i] = guide_word(point - nearest.points[i], (int)weight);
    left -= weight;
  }
}

uint32_t *guide_build(vec3 *points, uint32_t count, const struct adjacency *links) {
  uint32_t *guide = allocate(count, GUIDE_WIDTH * sizeof *guide);
  for (uint32_t point = 0; point < count; point++)
    fill_row(guide + (size_t)point * GUIDE_WIDTH, points, point, links);
  return guide;
}
