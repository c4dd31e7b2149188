// Moves each person after their tracks.
#include "server/live/director/crowd_private.h"

#include "protocol/support/memory.h"

#include <assert.h>

#define FOLLOW_SECONDS 0.04
#define COME_SECONDS 0.3
#define GO_SECONDS 0.5
#define FORGET_SECONDS 60.0 // so that a script that has died leaves nobody standing
#define LONGEST_LEAD 0.15   // seconds for which a track is carried on between sightings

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
  crowd_regroup(crowd, seconds);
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
