// Moves each person after their tracks, and parts and joins people as those tracks show.
#include "server/live/director/crowd_private.h"

#include "protocol/support/memory.h"

#include <assert.h>

#define FOLLOW_SECONDS 0.04
#define COME_SECONDS 0.3
#define GO_SECONDS 0.5
#define FORGET_SECONDS 60.0 // so that a script that has died leaves nobody standing
#define LONGEST_LEAD 0.15   // seconds for which a track is carried on between sightings
#define PART_METRES 0.8f
#define SAME_METRES 0.35f
#define SAME_SPEED 0.7f
#define SAME_SECONDS 0.3

struct mean {
  double weight, position[3], velocity[3];
};

static void forget_silent(struct crowd *crowd, double seconds) {
  for (int i = crowd->track_count - 1; i >= 0; i--) {
    crowd->tracks[i].age += seconds;
    if (crowd->tracks[i].age > FORGET_SECONDS)
      crowd_remove_track(crowd, &crowd->tracks[i]);
  }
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

static int find_double(const struct crowd *crowd, int member) {
  const struct person *person = &crowd->people.items[member];
  for (int i = 0; i < member && !person->gone; i++) {
    const struct person *earlier = &crowd->people.items[i];
    if (!earlier->gone && floor_distance(person->position, earlier->position) < SAME_METRES &&
        floor_distance(person->velocity, earlier->velocity) < SAME_SPEED &&
        !share_a_source(crowd, i, member))
      return i;
  }
  return -1;
}

static void join_doubles(struct crowd *crowd, double seconds) {
  for (int i = crowd->people.count - 1; i > 0; i--) {
    struct crowd_member *member = &crowd->members[i];
    int earlier = find_double(crowd, i);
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

// Some sources say nothing of one who stands, so a track that is overdue is at rest.
static void add_to_mean(struct mean *mean, const struct crowd_track *track) {
  double weight = track->latest.weight, interval = SMALLER(track->interval, LONGEST_LEAD);
  bool moves = track->age <= 2 * track->interval + 0.06;
  mean->weight += weight;
  for (int axis = 0; axis < 3; axis++) {
    double speed = moves ? track->velocity[axis] : 0;
    mean->position[axis] +=
        weight * (track->latest.position[axis] + speed * SMALLER(track->age, interval));
    mean->velocity[axis] += weight * speed;
  }
}

// Going on at their speed first keeps one who walks steadily from lagging.
static void follow(struct person *person, const struct mean *mean, double seconds) {
  double share = -expm1(-seconds / FOLLOW_SECONDS);
  for (int axis = 0; axis < 3; axis++) {
    double speed = person->gone ? 0 : mean->velocity[axis] / mean->weight;
    double ahead = person->position[axis] + person->velocity[axis] * seconds;
    double wanted = person->gone ? ahead : mean->position[axis] / mean->weight;
    person->position[axis] = (float)(ahead + share * (wanted - ahead));
    person->velocity[axis] += (float)(share * (speed - person->velocity[axis]));
  }
  double presence = person->presence + seconds / (person->gone ? -GO_SECONDS : COME_SECONDS);
  person->presence = (float)CLAMPED(presence, 0, 1);
  person->age += (float)seconds;
}

void crowd_advance(struct crowd *crowd, double seconds) {
  if (!crowd->people.count)
    return;
  forget_silent(crowd, seconds);
  part_strays(crowd);
  join_doubles(crowd, seconds);
  struct mean means[PERSON_LIMIT] = {0};
  for (int i = 0; i < crowd->track_count; i++)
    add_to_mean(&means[crowd->tracks[i].member], &crowd->tracks[i]);
  for (int i = crowd->people.count - 1; i >= 0; i--) {
    struct person *person = &crowd->people.items[i];
    assert(person->gone == (means[i].weight == 0));
    follow(person, &means[i], seconds);
    if (person->gone && person->presence == 0)
      crowd_remove_person(crowd, i);
  }
}
