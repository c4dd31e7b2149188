#include "server/cli/scan_checks.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
  LEAST_RANGE = 12, // of 255, between the projector's white and its black
  FEWEST_LIT = 40,  // points
  // Stripes of these bits may be blurred, and then bright in both pictures of a pair.
  FINE_BITS = 4,
  FARTHEST_MOVE = 12, // points
};

// The points that the projector lights well, with the least and the most that each shows.
struct lit_points {
  struct {
    int at, low, high;
  } items[THUMBNAIL_SIZE];
  int count;
};

void thumbnail_make(const struct pixels *pixels, struct thumbnail *thumbnail) {
  size_t width = (size_t)pixels->width, height = (size_t)pixels->height;
  uint32_t *sums = allocate(width, sizeof *sums);
  for (size_t row = 0; row < THUMBNAIL_SIDE; row++) {
    size_t top = row * height / THUMBNAIL_SIDE,
           bottom = LARGER((row + 1) * height / THUMBNAIL_SIDE, top + 1);
    for (size_t y = top; y < bottom; y++)
      for (size_t x = 0; x < width; x++)
        sums[x] = (y > top ? sums[x] : 0) + pixels->data[y * width + x];
    for (size_t column = 0; column < THUMBNAIL_SIDE; column++) {
      size_t left = column * width / THUMBNAIL_SIDE, at = row * THUMBNAIL_SIDE + column,
             right = LARGER((column + 1) * width / THUMBNAIL_SIDE, left + 1), sum = 0;
      for (size_t x = left; x < right; x++)
        sum += sums[x];
      thumbnail->means[at] = (float)sum / (float)((right - left) * (bottom - top));
      // Staggered, or they could all fall on stripes of one colour.
      thumbnail->points[at] =
          pixels->data[(top + column % (bottom - top)) * width + left + row % (right - left)];
    }
  }
  free(sums);
}

static void find_lit(const struct thumbnail *thumbnails, size_t count, struct lit_points *lit) {
  int ranges[256] = {0}, widest = 255;
  for (int at = 0; at < THUMBNAIL_SIZE; at++) {
    int low = 255, high = 0;
    for (size_t i = 0; i < count; i++) {
      low = SMALLER(low, thumbnails[i].points[at]);
      high = LARGER(high, thumbnails[i].points[at]);
    }
    lit->items[at].at = at;
    lit->items[at].low = low;
    lit->items[at].high = high;
    ranges[LARGER(high - low, 0)]++;
  }
  for (int wider = ranges[widest]; widest > 0 && wider < 2 * FEWEST_LIT;)
    wider += ranges[--widest];
  for (int at = 0; at < THUMBNAIL_SIZE; at++)
    if (lit->items[at].high - lit->items[at].low >= LARGER(widest / 2, LEAST_RANGE))
      lit->items[lit->count++] = lit->items[at];
}

// In squares that are large enough for noise to cancel out.
static bool shows_stripes(const struct thumbnail *thumbnails, size_t count) {
  enum { SIDE = 4, ACROSS = THUMBNAIL_SIDE / SIDE };
  for (size_t i = 0; i + 1 < count; i += 2)
    for (int square = 0; square < ACROSS * ACROSS; square++) {
      float difference = 0;
      for (int k = 0; k < SIDE * SIDE; k++) {
        int at = (square / ACROSS * SIDE + k / SIDE) * THUMBNAIL_SIDE + square % ACROSS * SIDE +
                 k % SIDE;
        difference += thumbnails[i].means[at] - thumbnails[i + 1].means[at];
      }
      if (fabsf(difference) > LEAST_RANGE * SIDE * SIDE)
        return true;
    }
  return false;
}

// Of the lit points, the share that lies in that part of its range in both pictures.
static double share_within(const struct lit_points *lit, const struct thumbnail *a,
                           const struct thumbnail *b, double from, double to) {
  int count = 0;
  for (int i = 0; i < lit->count; i++) {
    int at = lit->items[i].at, low = lit->items[i].low, range = lit->items[i].high - low;
    count += SMALLER(a->points[at], b->points[at]) - low >= from * range &&
             LARGER(a->points[at], b->points[at]) - low <= to * range;
  }
  return (double)count / lit->count;
}

static bool is_black(const struct lit_points *lit, const struct thumbnail *thumbnail) {
  return share_within(lit, thumbnail, thumbnail, -255, 0.2) > 0.9;
}

// How unlike two pairs are, with the second moved, whatever their exposures. The two pictures of a
// pair add up to the scene in even light.
static double unlikeness(const struct thumbnail *a, const struct thumbnail *b, int right,
                         int down) {
  double sum[2] = {0}, squares[2] = {0}, product = 0, count = 0;
  for (int y = FARTHEST_MOVE; y < THUMBNAIL_SIDE - FARTHEST_MOVE; y++)
    for (int x = FARTHEST_MOVE; x < THUMBNAIL_SIDE - FARTHEST_MOVE; x++, count++) {
      int at = y * THUMBNAIL_SIDE + x, moved = at + down * THUMBNAIL_SIDE + right;
      double p = a[0].means[at] + a[1].means[at], q = b[0].means[moved] + b[1].means[moved];
      sum[0] += p, sum[1] += q, squares[0] += p * p, squares[1] += q * q, product += p * q;
    }
  double spread = (count * squares[0] - sum[0] * sum[0]) * (count * squares[1] - sum[1] * sum[1]);
  return 1 - (count * product - sum[0] * sum[1]) / sqrt(fmax(spread, 1));
}

static bool has_moved(const struct thumbnail *a, const struct thumbnail *b) {
  static const int steps[][2] = {{1, 0}, {-1, 0}, {0, 1}, {0, -1}};
  double still = unlikeness(a, b, 0, 0), best = still;
  int right = 0, down = 0;
  for (int tried = 0, step = 0; tried < 4; step = (step + 1) % 4) {
    int x = right + steps[step][0], y = down + steps[step][1];
    double found = LARGER(abs(x), abs(y)) <= FARTHEST_MOVE ? unlikeness(a, b, x, y) : best;
    tried = found < best ? 0 : tried + 1;
    if (found < best)
      best = found, right = x, down = y;
  }
  return best < 0.5 * still && best < 0.1;
}

static bool check_pairs(const struct scan_plan *plan, const struct photographs *all,
                        const struct thumbnail *thumbnails, size_t count,
                        const struct lit_points *lit, struct error *error) {
  for (size_t i = 0; i + 1 < SMALLER(count, scan_pattern_count(plan)); i += 2) {
    const struct thumbnail *pair = thumbnails + i;
    int bit = (int)i / 2, finer = plan->bits[0] + (bit < plan->bits[0] ? 0 : plan->bits[1]) - bit;
    if (share_within(lit, pair, pair + 1, 0, 0.2) > 0.12 ||
        (finer > FINE_BITS && share_within(lit, pair, pair + 1, 0.8, 1) > 0.3))
      return REFUSE(error, ERROR_BAD_FILE,
                    "%s and %s do not show a pattern and its inverse: a photograph is missing, "
                    "repeated or out of order there, or the camera moved",
                    all->names[i], all->names[i + 1]);
    if (i && has_moved(pair - 2, pair))
      return REFUSE(error, ERROR_BAD_FILE, "the camera moved between %s and %s; put it on a stand",
                    all->names[i - 1], all->names[i]);
  }
  return true;
}

// With a pair too few or too many, white and black stand where stripes should, or the reverse.
static bool has_right_end(const struct scan_plan *plan, size_t total,
                          const struct thumbnail *thumbnails, const struct lit_points *lit) {
  size_t patterns = scan_pattern_count(plan);
  if (total < patterns || total > patterns + 2)
    return false;
  const struct thumbnail *after = thumbnails + patterns;
  return !is_black(lit, after - 1) && !is_black(lit, after - 2) &&
         (total < patterns + 2 || is_black(lit, after) || is_black(lit, after + 1));
}

bool scan_check(const struct scan_plan *plan, const struct photographs *all,
                const struct thumbnail *thumbnails, size_t count, struct error *error) {
  size_t patterns = scan_pattern_count(plan);
  struct lit_points *lit = allocate(1, sizeof *lit);
  // White and black are left out, as a camera exposes them differently.
  find_lit(thumbnails, SMALLER(count, patterns), lit);
  bool seen = lit->count >= FEWEST_LIT && shows_stripes(thumbnails, SMALLER(count, patterns)),
       paired = !seen || check_pairs(plan, all, thumbnails, count, lit, error),
       whole = seen ? has_right_end(plan, all->count, thumbnails, lit) : all->count >= patterns;
  free(lit);
  if (paired && whole)
    return seen || REFUSE(error, ERROR_BAD_FILE,
                          "the photographs show no stripes: there is too much daylight, or the "
                          "projector is out of view");
  char missing[PATH_CAPACITY];
  size_t gap = all->count < patterns + 2 ? photographs_find_gap(all, missing) : 0;
  if (gap)
    return REFUSE(error, ERROR_BAD_FILE, "%s is missing, between %s and %s", missing,
                  all->names[gap - 1], all->names[gap]);
  if (!paired && all->count >= patterns && all->count <= patterns + 2)
    return false;
  struct error cause = *error;
  return REFUSE(error, ERROR_BAD_FILE,
                "a projector of %u × %u takes %zu photographs of stripes, and then white and black "
                "if you like, but there are %zu, from %s to %s%s; %s",
                plan->size[0], plan->size[1], patterns, all->count, all->names[0],
                all->names[all->count - 1],
                all->count == patterns       ? ", which end in white and black"
                : all->count == patterns + 2 ? ", which do not end in white and black"
                                             : "",
                paired ? "some are missing or spare, or --size is wrong" : cause.message);
}
