#include "server/sensors/lidar/pairing.h"

#include "protocol/support/memory.h"

#include <string.h>

#define UNPROVEN_COST 2.0f // of each leg that a track takes which is not yet a person
#define SINGLE_COST 1.5f   // one measurement may be a stray one
enum { MOST_ROUNDS = 6 };

static int find_near_legs(const struct walker *walker, const struct legs *legs,
                          int near[NEAR_LEG_LIMIT + 1]) {
  float distances[NEAR_LEG_LIMIT + 1], reach = walker_reach(walker);
  int count = 0;
  for (int leg = 0; leg < legs->count; leg++) {
    float distance = distance_between(legs->items[leg].at, walker->at);
    if (distance > reach)
      continue;
    int place = count;
    for (; place > 0 && distances[place - 1] > distance; place--) {
      distances[place] = distances[place - 1];
      near[place] = near[place - 1];
    }
    distances[place] = distance;
    near[place] = leg;
    count = SMALLER(count + 1, NEAR_LEG_LIMIT);
  }
  return count;
}

static float cost_of(const struct walker *walker, const struct leg *leg) {
  return leg ? (walker->evidence < 1 ? UNPROVEN_COST : 0) + (leg->is_single ? SINGLE_COST : 0) : 0;
}

// Returns the place of the choice that takes no leg. Worse ones than that are left out.
static int list_choices(struct leg_choice *choices, const struct walker *walker,
                        const struct legs *legs, const struct scan *scan) {
  int near[NEAR_LEG_LIMIT + 1], near_count = find_near_legs(walker, legs, near), last = 0;
  choices[0] = (struct leg_choice){
      {NO_LEG, NO_LEG}, walker->evidence < 1 ? 0 : walker_score(walker, scan, NULL, NULL)};
  for (int i = 0; i < near_count; i++) {
    for (int k = i; k < near_count; k++) {
      const struct leg *second = k > i ? &legs->items[near[k]] : NULL;
      const struct leg *first = &legs->items[near[i]];
      float score = walker_score(walker, scan, first, second) - cost_of(walker, first) -
                    cost_of(walker, second);
      if (!(score > choices[last].score))
        continue;
      int place = ++last;
      for (; place > 0 && choices[place - 1].score < score; place--)
        choices[place] = choices[place - 1];
      choices[place] = (struct leg_choice){{near[i], second ? near[k] : NO_LEG}, score};
    }
  }
  return last;
}

static const struct leg_choice *chosen_by(const struct pairing *pairing, int walker) {
  return &pairing->walkers[walker].choices[pairing->walkers[walker].chosen];
}

static void mark(struct pairing *pairing, int walker, int owner) {
  for (int i = 0; i < 2; i++)
    if (chosen_by(pairing, walker)->legs[i] != NO_LEG)
      pairing->owners[chosen_by(pairing, walker)->legs[i]] = owner;
}

static int owner_of(const struct pairing *pairing, int leg) {
  return leg == NO_LEG ? NOBODY : pairing->owners[leg];
}

static float choose(struct pairing *pairing, int walker, int choice) {
  pairing->walkers[walker].chosen = choice;
  mark(pairing, walker, walker);
  return chosen_by(pairing, walker)->score;
}

static int best_free_choice(const struct pairing *pairing, int walker) {
  const struct leg_choice *choices = pairing->walkers[walker].choices;
  int i = 0;
  while (owner_of(pairing, choices[i].legs[0]) != NOBODY ||
         owner_of(pairing, choices[i].legs[1]) != NOBODY)
    i++;
  return i;
}

// Those who lose a leg by it take the best that is left. All is undone unless the sum rises.
static bool try_choice(struct pairing *pairing, int walker, int choice) {
  int moved[3] = {walker}, before[3], count = 1;
  for (int i = 0; i < 2; i++) {
    int owner = owner_of(pairing, pairing->walkers[walker].choices[choice].legs[i]);
    if (owner != NOBODY && owner != walker && owner != moved[count - 1])
      moved[count++] = owner;
  }
  float gain = 0;
  for (int i = 0; i < count; i++) {
    before[i] = pairing->walkers[moved[i]].chosen;
    gain -= chosen_by(pairing, moved[i])->score;
    mark(pairing, moved[i], NOBODY);
  }
  for (int i = 0; i < count; i++)
    gain += choose(pairing, moved[i], i ? best_free_choice(pairing, moved[i]) : choice);
  if (gain > 1e-3f)
    return true;
  for (int i = 0; i < count; i++)
    mark(pairing, moved[i], NOBODY);
  for (int i = 0; i < count; i++)
    choose(pairing, moved[i], before[i]);
  return false;
}

void pairing_solve(struct pairing *pairing, struct walker *walkers, int count,
                   const struct legs *legs, const struct scan *scan) {
  for (int leg = 0; leg < legs->count; leg++)
    pairing->owners[leg] = NOBODY;
  for (int i = 0; i < count; i++)
    pairing->walkers[i].chosen = list_choices(pairing->walkers[i].choices, &walkers[i], legs, scan);
  bool improved = true;
  for (int round = 0; round < MOST_ROUNDS && improved; round++) {
    improved = false;
    for (int i = 0; i < count; i++)
      for (int choice = 0; choice < pairing->walkers[i].chosen; choice++)
        improved |= try_choice(pairing, i, choice);
  }
  for (int i = 0; i < count; i++)
    memcpy(walkers[i].legs, chosen_by(pairing, i)->legs, sizeof walkers[i].legs);
}
