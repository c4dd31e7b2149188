#include "server/sensors/lidar/walkers.h"

#include <stddef.h>

#define BODY_METRES 0.42f // within this, a spare leg is an arm, a hem or a bag
#define STRIDE_METRES 0.65f
#define SAME_METRES 0.3f
#define WALKED_METRES 0.7f

// Seconds.
#define PAIR_PROOF 0.1f
#define SINGLE_PROOF 0.3f
#define MOST_MISSED 0.25f
#define MOST_DOUBLED 0.5f
#define WALKING_SHOWN 1.2f // while hidden
#define WALKING_KEPT 2.0f
#define STANDING_SHOWN 10.0f
#define STANDING_KEPT 120.0f
#define WALKED_PATIENCE (20 * 60.0f)
#define APPEARED_PATIENCE 120.0f // for what was never seen to walk

static bool is_person(const struct walker *walker) {
  return walker->evidence >= 1;
}

static const struct leg *leg_at(const struct legs *legs, int index) {
  return index == NO_LEG ? NULL : &legs->items[index];
}

// No one scan proves anything. What is thin or partly hidden must walk to count.
static void weigh_evidence(struct walker *walker, const struct leg *first, const struct leg *second,
                           float seconds) {
  int clear = first->is_clear + (second && second->is_clear);
  float walked = distance_between(walker->at, walker->origin);
  walker->has_walked |= walked > WALKED_METRES;
  if (!is_person(walker) && (clear || walked > WALKED_METRES / 2))
    walker->evidence += fminf(seconds / (clear == 2 ? PAIR_PROOF : SINGLE_PROOF), 0.5f);
}

static void update(struct walker *walker, const struct legs *legs, const struct scan *scan,
                   float seconds) {
  const struct leg *first = leg_at(legs, walker->legs[0]), *second = leg_at(legs, walker->legs[1]);
  walker->unpaired = second ? 0 : walker->unpaired + seconds;
  if (first) {
    walker_correct(walker, first, second, seconds);
    weigh_evidence(walker, first, second, seconds);
    walker->unseen = walker->missed = 0;
    return;
  }
  walker->unseen += seconds;
  walker->missed += fminf(seconds, 0.1f) * fmaxf(1 - 2 * walker_hidden_share(walker, scan), 0);
  if (!is_person(walker))
    walker->evidence -= 0.25f;
}

// Two tracks may each have one leg of the same person. The one that had two more lately stays.
static bool seems_double(const struct walkers *walkers, const struct walker *walker) {
  for (const struct walker *other = walkers->items; other < walkers->items + walkers->count;
       other++) {
    bool is_better = is_person(other) != is_person(walker) ? is_person(other)
                     : other->unpaired != walker->unpaired ? other->unpaired < walker->unpaired
                                                           : other->id < walker->id;
    if (!is_better || other->unseen > 0)
      continue;
    bool are_halves = walker->unpaired > 0 && other->unpaired > 0 && walker->unseen == 0;
    float nearest = are_halves                                         ? STRIDE_METRES
                    : is_person(walker) && walker->unpaired < INFINITY ? SAME_METRES
                                                                       : BODY_METRES;
    if (distance_between(walker->at, other->at) < nearest)
      return true;
  }
  return false;
}

static bool has_ended(const struct walker *walker) {
  if (!is_person(walker))
    return walker->evidence < 0 || walker->doubled > 0;
  return walker->missed > MOST_MISSED || walker->doubled > MOST_DOUBLED ||
         walker->unseen > (walker_is_standing(walker) ? STANDING_KEPT : WALKING_KEPT);
}

static const struct walker *find_wearer(const struct walkers *walkers, int index,
                                        const struct leg *leg) {
  if (walkers->pairing.owners[index] != NOBODY)
    return &walkers->items[walkers->pairing.owners[index]];
  for (const struct walker *walker = walkers->items; walker < walkers->items + walkers->count;
       walker++)
    if (walker->unseen == 0 && distance_between(walker->at, leg->at) < BODY_METRES)
      return walker;
  return NULL;
}

// Each spare leg starts a track, with the nearest other one if that is within a stride.
static void start_tracks(struct walkers *walkers, const struct legs *legs, bool *is_spare) {
  for (int i = 0; i < legs->count && walkers->count < WALKER_LIMIT; i++) {
    if (!is_spare[i])
      continue;
    int partner = NO_LEG;
    float least = STRIDE_METRES;
    for (int k = i + 1; k < legs->count; k++) {
      float distance = distance_between(legs->items[i].at, legs->items[k].at);
      if (is_spare[k] && distance < least) {
        partner = k;
        least = distance;
      }
    }
    if (partner != NO_LEG)
      is_spare[partner] = false;
    walkers->items[walkers->count++] =
        walker_start(++walkers->last_id, &legs->items[i], leg_at(legs, partner));
  }
}

void walkers_follow(struct walkers *walkers, const struct legs *legs, const struct scan *scan,
                    float seconds, float *patience) {
  for (int i = 0; i < walkers->count; i++)
    walker_predict(&walkers->items[i], seconds);
  pairing_solve(&walkers->pairing, walkers->items, walkers->count, legs, scan);
  for (int i = 0; i < walkers->count; i++)
    update(&walkers->items[i], legs, scan, seconds);

  bool is_spare[LEG_LIMIT];
  for (int i = 0; i < legs->count; i++) {
    const struct leg *leg = &legs->items[i];
    const struct walker *wearer = find_wearer(walkers, i, leg);
    is_spare[i] = !wearer && leg->may_start;
    if (wearer && is_person(wearer) && !leg->is_thin)
      for (int beam = leg->first; beam <= leg->last; beam++)
        patience[beam] = wearer->has_walked ? WALKED_PATIENCE : APPEARED_PATIENCE;
  }

  for (int i = walkers->count - 1; i >= 0; i--) {
    struct walker *walker = &walkers->items[i];
    walker->doubled = seems_double(walkers, walker) ? walker->doubled + seconds
                                                    : fmaxf(walker->doubled - seconds, 0);
    if (has_ended(walker))
      *walker = walkers->items[--walkers->count];
  }
  start_tracks(walkers, legs, is_spare);
}

int walkers_list(const struct walkers *walkers, struct lidar_target targets[WALKER_LIMIT]) {
  int count = 0;
  for (const struct walker *walker = walkers->items; walker < walkers->items + walkers->count;
       walker++) {
    if (!is_person(walker) ||
        walker->unseen > (walker_is_standing(walker) ? STANDING_SHOWN : WALKING_SHOWN))
      continue;
    float weight = walker->unseen > 0     ? 0.02f / (0.1f + walker->unseen)
                   : walker->unpaired > 0 ? 0.6f
                                          : 1;
    targets[count++] = (struct lidar_target){walker->id, {walker->at[0], walker->at[1]}, weight};
  }
  return count;
}
