// Makes people of what all sources see: one person where several see the same, with a smooth place
// and speed. Its time passes only in crowd_advance().
#pragma once

#include "protocol/events/event.h"
#include "sim/engine/people.h"

enum { CROWD_TRACK_LIMIT = 8 * PERSON_LIMIT };

// Sensors and TUIO trackers count up from their first.
enum { SOURCE_EVENTS, FIRST_TUIO_SOURCE, FIRST_SENSOR_SOURCE = 100 };

// A sighting of less weight is a guess at where a hidden person is. It keeps a person whom no
// source sees, and counts for nothing else.
#define LEAST_SEEN_WEIGHT 0.25f

// Somebody as one source sees them.
struct sighting {
  uint64_t id; // the source's own
  float position[3];
  float weight; // above 0, and 1 for one who is in plain view
};

struct crowd_track {
  uint32_t source, sender;
  struct sighting latest;
  float velocity[3];
  double age, interval; // seconds since the latest sighting, and from the one before to that
  int member;
};

struct crowd_member {
  char label[NAME_CAPACITY]; // the id that an event gave, if that was no whole number
  uint32_t partner;          // the person who seems to be the same one
  double together;           // for how long
};

// Zero is empty.
struct crowd {
  struct people people;
  struct crowd_member members[PERSON_LIMIT]; // one for each person
  struct crowd_track tracks[CROWD_TRACK_LIMIT];
  int track_count;
  uint32_t last_id;
};

// False if it is too weak to be a new person, or there is no space for one.
bool crowd_see(struct crowd *crowd, uint32_t source, const struct sighting *sighting);
void crowd_lose(struct crowd *crowd, uint32_t source, uint64_t id);

// All that the source sees now. It has lost the others.
void crowd_see_all(struct crowd *crowd, uint32_t source, const struct sighting *sightings,
                   int count);

// A `person` event.
bool crowd_take_event(struct crowd *crowd, const struct event *event, struct error *error);

// Loses those whom a connection's events placed.
void crowd_leave(struct crowd *crowd, uint32_t sender);

// In crowd_motion.c.
void crowd_advance(struct crowd *crowd, double seconds);

// NULL if nobody is there. With `id` NULL, whoever has been there longest.
const struct person *crowd_find(const struct crowd *crowd, const cJSON *id);

// [{id, position, velocity}]
cJSON *crowd_describe(const struct crowd *crowd);
