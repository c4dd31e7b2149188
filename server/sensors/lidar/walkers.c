#include "server/sensors/lidar/walkers.h"

#include <stddef.h>

#define BODY_METRES 0.42f // within this, a spare leg is an arm, a hem or a bag
#define STRIDE_METRES 0.65f
#define SAME_METRES 0.3f
#define WALKED_METRES 0.7f
#define SURE_VARIANCE 0.012f

// Seconds.
#define PAIR_PROOF 0.1f
#define SINGLE_PROOF 0.3f
#define GUESS_SECONDS 0.15f
#define MOST_MISSED 0.25f
#define STANDING_MISSED 5.0f // dark trousers come and go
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

// No one scan proves anything.
static void weigh_evidence(struct walker *walker, const struct leg *first, const struct leg *second,
                           float seconds) {
  enum leg_look look = second && second->look > first->look ? second->look : first->look;
  bool is_clear = look >= (are_both(first, second) ? LEG_CLEAR_IN_A_PAIR : LEG_CLEAR);
  walker->is_faint = first->is_single && (!second || second->is_single);
  float proof =
      (are_both(first, second) ? PAIR_PROOF : SINGLE_PROOF) * (walker->is_faint ? 4.0f : 1.0f);
  float walked = distance_between(walker->at, walker->origin);
  walker->has_walked |= walked > WALKED_METRES;
  if (!is_person(walker) && (is_clear || (look >= LEG_UNCLEAR && walked > WALKED_METRES / 2)))
    walker->evidence += fminf(seconds / proof, 0.5f);
}

static void update(struct walker *walker, const struct legs *legs, const struct scan *scan,
                   float seconds) {
  const struct leg *first = leg_at(legs, walker->legs[0]), *second = leg_at(legs, walker->legs[1]);
  walker->unpaired = first && are_both(first, second) ? 0 : walker->unpaired + seconds;
  if (first) {
    walker_correct(walker, first, second, seconds);
    weigh_evidence(walker, first, second, seconds);
    walker->seen = fminf(walker->seen + seconds, 10);
    walker->unseen = 0;
    walker->missed = fmaxf(fminf(walker->missed, MOST_MISSED) - seconds, 0);
    return;
  }
  walker->unseen += seconds;
  walker->seen = fmaxf(fminf(walker->seen, 1) - 4 * seconds, 0);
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
  bool stands = walker_is_standing(walker);
  return walker->missed > (stands ? STANDING_MISSED : MOST_MISSED) ||
         walker->unseen > (stands ? STANDING_KEPT : WALKING_KEPT) || walker->doubled > MOST_DOUBLED;
}

static bool is_spare_leg(const struct walkers *walkers, int index, const struct leg *leg) {
  bool is_spare = walkers->pairing.owners[index] == NOBODY && leg->look > LEG_LIKE_FURNITURE;
  for (int i = 0; i < walkers->count && is_spare; i++)
    is_spare = walkers->items[i].unseen > 0 ||
               distance_between(walkers->items[i].at, leg->at) > BODY_METRES;
  return is_spare;
}

// A track that is left on a chair's legs gives no shelter.
static void shelter(const struct walker *walker, const struct legs *legs,
                    const struct echoes *echoes, float *patience) {
  const struct leg *first = leg_at(legs, walker->legs[0]), *second = leg_at(legs, walker->legs[1]);
  if (!is_person(walker) || (first && first->is_thin && (!second || second->is_thin)))
    return;
  float wanted = walker->has_walked ? WALKED_PATIENCE : APPEARED_PATIENCE;
  for (int beam = 0; beam < echoes->scan->count; beam++)
    if (patience[beam] < wanted && distance_between(echoes->at[beam], walker->at) < BODY_METRES)
      patience[beam] = wanted;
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
      if (is_spare[k] && !legs->items[i].is_body && !legs->items[k].is_body && distance < least) {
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

void walkers_follow(struct walkers *walkers, const struct legs *legs, const struct echoes *echoes,
                    float seconds, float *patience) {
  for (int i = 0; i < walkers->count; i++)
    walker_predict(&walkers->items[i], seconds);
  pairing_solve(&walkers->pairing, walkers->items, walkers->count, legs, echoes->scan);
  for (int i = 0; i < walkers->count; i++) {
    update(&walkers->items[i], legs, echoes->scan, seconds);
    shelter(&walkers->items[i], legs, echoes, patience);
  }
  bool is_spare[LEG_LIMIT];
  for (int i = 0; i < legs->count; i++)
    is_spare[i] = is_spare_leg(walkers, i, &legs->items[i]);
  for (int i = walkers->count - 1; i >= 0; i--) {
    struct walker *walker = &walkers->items[i];
    walker->doubled = seems_double(walkers, walker) ? walker->doubled + seconds
                                                    : fmaxf(walker->doubled - seconds, 0);
    if (has_ended(walker))
      *walker = walkers->items[--walkers->count];
  }
  start_tracks(walkers, legs, is_spare);
}

// Below a quarter it is a guess. One leg says little of the place, but in time proves the person.
static float weight_of(const struct walker *walker) {
  float weight = fmaxf(fminf(SURE_VARIANCE / walker->variance, walker->is_faint ? 0.2f : 1),
                       fminf(walker->seen, 1.2f) / 2);
  return walker->unseen > GUESS_SECONDS ? fminf(weight, 0.2f) : weight;
}

int walkers_list(const struct walkers *walkers, struct lidar_target targets[WALKER_LIMIT]) {
  int count = 0;
  for (const struct walker *walker = walkers->items; walker < walkers->items + walkers->count;
       walker++) {
    if (!is_person(walker) || walker->missed > MOST_MISSED ||
        walker->unseen > (walker_is_standing(walker) ? STANDING_SHOWN : WALKING_SHOWN))
      continue;
    targets[count++] =
        (struct lidar_target){walker->id, {walker->at[0], walker->at[1]}, weight_of(walker)};
  }
  return count;
}
