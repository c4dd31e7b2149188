#include "server/sensors/lidar/walker.h"

#include <stddef.h>

#define AGILITY 1.0f // how fast the velocity's variance grows, in m²/s³
#define PACE_SECONDS 0.3f
#define STANDING_SPEED 0.25f
#define WIDEST_STANDING_VARIANCE 0.04f
#define STRAY_LEGS 0.02f // in a square metre
#define LONGEST_STRIDE 0.95f

// How far a measurement is off, and for how long the same error lasts.
#define PAIR_METRES 0.05f
#define PAIR_SECONDS 0.1f
#define SINGLE_SECONDS 0.3f

static float square(float value) {
  return value * value;
}

static float speed_of(const struct walker *walker) {
  return sqrtf(square(walker->pace[0]) + square(walker->pace[1]));
}

// Variances of the way from one leg to the other: along the path, and across it.
struct stance {
  float along, across;
};

static struct stance stance_of(const struct walker *walker) {
  float unknown = fminf(walker->velocity_variance, 1) * 0.03f;
  return (struct stance){square(0.2f + 0.17f * fminf(speed_of(walker), 1.5f)) + unknown,
                         square(0.2f) + unknown};
}

struct walker walker_start(uint64_t id, const struct leg *first, const struct leg *second) {
  struct walker walker = {id, .variance = square(are_both(first, second) ? 2 * PAIR_METRES : 0.2f),
                          .velocity_variance = 1,
                          .unpaired = are_both(first, second) ? 0 : INFINITY};
  for (int axis = 0; axis < 2; axis++)
    walker.origin[axis] = walker.at[axis] =
        (first->at[axis] + (second ? second : first)->at[axis]) / 2;
  return walker;
}

// One who was standing when they were hidden is expected to stay.
void walker_predict(struct walker *walker, float seconds) {
  bool stays = walker->unseen > 0 && walker_is_standing(walker);
  for (int axis = 0; axis < 2; axis++) {
    if (walker->unseen > 0)
      walker->velocity[axis] = stays ? 0 : walker->pace[axis];
    walker->at[axis] += walker->velocity[axis] * seconds;
  }
  if (stays && walker->variance > WIDEST_STANDING_VARIANCE)
    return;
  float growth = AGILITY * seconds;
  walker->variance +=
      seconds * (2 * walker->covariance + seconds * (walker->velocity_variance + growth / 3));
  walker->covariance += seconds * (walker->velocity_variance + growth / 2);
  walker->velocity_variance += growth;
}

// Scans that come faster than an error changes say less each.
void walker_correct(struct walker *walker, const struct leg *first, const struct leg *second,
                    float seconds) {
  float noise = are_both(first, second)
                    ? square(PAIR_METRES) * fmaxf(PAIR_SECONDS / seconds, 1)
                    : stance_of(walker).along / 4 * fmaxf(SINGLE_SECONDS / seconds, 1);
  float gain = walker->variance / (walker->variance + noise);
  float velocity_gain = walker->covariance / (walker->variance + noise);
  for (int axis = 0; axis < 2; axis++) {
    float off = (first->at[axis] + (second ? second : first)->at[axis]) / 2 - walker->at[axis];
    walker->at[axis] += gain * off;
    walker->velocity[axis] += velocity_gain * off;
    walker->pace[axis] +=
        (walker->velocity[axis] - walker->pace[axis]) * seconds / (seconds + PACE_SECONDS);
  }
  walker->velocity_variance -= velocity_gain * walker->covariance;
  walker->covariance *= 1 - gain;
  walker->variance *= 1 - gain;
  walker->stood = speed_of(walker) < STANDING_SPEED ? fminf(walker->stood + seconds, 10) : 0;
}

// The logarithm of a density in the plane, with longer tails than a normal one's.
static float likelihood(const struct walker *walker, float x, float y, struct stance variances) {
  float speed = speed_of(walker);
  float along = speed > 0.01f ? square((x * walker->pace[0] + y * walker->pace[1]) / speed) : 0;
  float distance = along / variances.along + (x * x + y * y - along) / variances.across;
  return -logf(2 * (float)M_PI * sqrtf(variances.along * variances.across)) -
         7 * log1pf(distance / 12);
}

float walker_hidden_share(const struct walker *walker, const struct scan *scan) {
  return scan_hidden_share(scan, walker->at, 0.4f);
}

float walker_score(const struct walker *walker, const struct scan *scan, const struct leg *first,
                   const struct leg *second) {
  if (!first)
    return logf(0.02f + 0.9f * walker_hidden_share(walker, scan));
  struct stance stance = stance_of(walker);
  float x = first->at[0] - walker->at[0], y = first->at[1] - walker->at[1];
  float middle = walker->variance + square(PAIR_METRES);
  if (!second && first->is_both) {
    middle += square(PAIR_METRES);
    return likelihood(walker, x, y, (struct stance){middle, middle}) +
           logf((first->is_body ? 1 : 0.1f) / square(STRAY_LEGS));
  }
  if (!second) {
    float other[2] = {walker->at[0] - x, walker->at[1] - y};
    struct stance offset = {walker->variance + stance.along / 4,
                            walker->variance + stance.across / 4};
    return likelihood(walker, x, y, offset) +
           logf((0.1f + 0.6f * scan_hidden_share(scan, other, 0.15f)) / STRAY_LEGS);
  }
  if (first->is_body || second->is_body || distance_between(first->at, second->at) > LONGEST_STRIDE)
    return -INFINITY;
  float apart[2] = {second->at[0] - first->at[0], second->at[1] - first->at[1]};
  return likelihood(walker, x + apart[0] / 2, y + apart[1] / 2, (struct stance){middle, middle}) +
         likelihood(walker, apart[0], apart[1], stance) + logf(1.6f / square(STRAY_LEGS));
}

float walker_reach(const struct walker *walker) {
  return fminf(0.5f + 2.5f * sqrtf(walker->variance), 1.3f);
}
