// Parts and joins people as their tracks show, for a sensor may take one person for another.
#include "server/live/director/crowd_private.h"

#include <string.h>

#define PART_METRES 0.8f
#define BETTER_METRES 0.12f // by which another person must fit a track better
#define SAME_METRES 0.42f
#define GUESS_METRES 0.55f
#define SPEED_SECONDS 0.08f
#define SAME_SECONDS 0.1

static void find_seen(const struct crowd *crowd, bool is_seen[PERSON_LIMIT]) {
  memset(is_seen, 0, PERSON_LIMIT * sizeof *is_seen);
  for (int i = 0; i < crowd->track_count; i++)
    is_seen[crowd->tracks[i].member] |= crowd->tracks[i].latest.weight >= LEAST_SEEN_WEIGHT;
}

// When the source sees them again, its track joins whoever is there.
static void drop_needless_guesses(struct crowd *crowd) {
  bool is_seen[PERSON_LIMIT];
  find_seen(crowd, is_seen);
  for (int i = crowd->track_count - 1; i >= 0; i--)
    if (is_seen[crowd->tracks[i].member] && crowd->tracks[i].latest.weight < LEAST_SEEN_WEIGHT)
      crowd_remove_track(crowd, &crowd->tracks[i]);
}

// How far the track is from where the other sources see that person. Negative if none does.
static float misfit(const struct crowd *crowd, const struct crowd_track *track, int member) {
  float sum[3] = {0}, weight = 0;
  for (const struct crowd_track *other = crowd->tracks; other < crowd->tracks + crowd->track_count;
       other++) {
    if (other->member != member || other->source == track->source)
      continue;
    weight += other->latest.weight;
    for (int axis = 0; axis < 3; axis++)
      sum[axis] += (other->latest.position[axis] - sum[axis]) * other->latest.weight / weight;
  }
  return weight > 0 ? floor_distance(sum, track->latest.position) : -1;
}

static struct crowd_track *find_rival(struct crowd *crowd, uint32_t source, int member) {
  for (int i = 0; i < crowd->track_count; i++)
    if (crowd->tracks[i].member == member && crowd->tracks[i].source == source)
      return &crowd->tracks[i];
  return NULL;
}

// A track goes to a person whom it fits better, in exchange for any that they have of its source.
static void move_if_misfit(struct crowd *crowd, struct crowd_track *track) {
  const struct person *people = crowd->people.items;
  float own = floor_distance(track->latest.position, people[track->member].position);
  for (int i = 0; i < crowd->people.count && own > BETTER_METRES / 2; i++) {
    if (i == track->member ||
        floor_distance(track->latest.position, people[i].position) > SAME_METRES)
      continue;
    struct crowd_track *rival = find_rival(crowd, track->source, i);
    float before = misfit(crowd, track, track->member), after = misfit(crowd, track, i);
    if (before < 0 || after < 0)
      continue;
    if (rival) {
      before += misfit(crowd, rival, i);
      after += misfit(crowd, rival, track->member);
    }
    if (after + BETTER_METRES > before)
      continue;
    if (rival)
      rival->member = track->member;
    track->member = i;
    return;
  }
}

static void move_misfits(struct crowd *crowd) {
  for (int i = 0; i < crowd->track_count; i++)
    if (crowd->tracks[i].source != SOURCE_EVENTS)
      move_if_misfit(crowd, &crowd->tracks[i]);
}

// Of a person's tracks, the one that lies nearest to them stays in any case.
static void part_strays(struct crowd *crowd) {
  const struct crowd_track *best[PERSON_LIMIT] = {0};
  float least[PERSON_LIMIT];
  for (const struct crowd_track *track = crowd->tracks; track < crowd->tracks + crowd->track_count;
       track++) {
    int member = track->member;
    float distance = floor_distance(track->latest.position, crowd->people.items[member].position);
    if (!best[member] || distance < least[member]) {
      best[member] = track;
      least[member] = distance;
    }
  }
  for (struct crowd_track *track = crowd->tracks; track < crowd->tracks + crowd->track_count;
       track++) {
    if (floor_distance(track->latest.position, best[track->member]->latest.position) >
        PART_METRES) {
      track->member = -1;
      if (!crowd_assign(crowd, track, NULL))
        crowd_remove_track(crowd, track);
      return; // the people may have moved in their list, so the next stray waits a tick
    }
  }
}

static bool share_a_source(const struct crowd *crowd, int first, int second) {
  const struct crowd_track *end = crowd->tracks + crowd->track_count;
  for (const struct crowd_track *a = crowd->tracks; a < end; a++)
    for (const struct crowd_track *b = crowd->tracks; a->member == first && b < end; b++)
      if (b->member == second && b->source == a->source)
        return true;
  return false;
}

// The faster two move apart, the nearer they must be to seem one. A guess may be far off.
static int find_double(const struct crowd *crowd, int member, const bool *is_seen) {
  const struct person *person = &crowd->people.items[member];
  for (int i = 0; i < member && !person->gone; i++) {
    const struct person *earlier = &crowd->people.items[i];
    float distance = floor_distance(person->position, earlier->position);
    if (earlier->gone || distance > GUESS_METRES)
      continue;
    bool is_near =
        is_seen[i] && is_seen[member]
            ? distance + SPEED_SECONDS * floor_distance(person->velocity, earlier->velocity) <
                  SAME_METRES
            : true;
    if (is_near && !share_a_source(crowd, i, member))
      return i;
  }
  return -1;
}

static void join_doubles(struct crowd *crowd, double seconds) {
  bool is_seen[PERSON_LIMIT];
  find_seen(crowd, is_seen);
  for (int i = crowd->people.count - 1; i > 0; i--) {
    struct crowd_member *member = &crowd->members[i];
    int earlier = find_double(crowd, i, is_seen);
    uint32_t partner = earlier < 0 ? 0 : crowd->people.items[earlier].id;
    member->together = earlier >= 0 && partner == member->partner ? member->together + seconds : 0;
    member->partner = partner;
    if (member->together < SAME_SECONDS)
      continue;
    for (int k = 0; k < crowd->track_count; k++)
      if (crowd->tracks[k].member == i)
        crowd->tracks[k].member = earlier;
    crowd_remove_person(crowd, i);
  }
}

void crowd_regroup(struct crowd *crowd, double seconds) {
  drop_needless_guesses(crowd);
  move_misfits(crowd);
  part_strays(crowd);
  join_doubles(crowd, seconds);
}
