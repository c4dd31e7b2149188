// Which person each sighting is.
#include "server/live/director/crowd_private.h"

#include "protocol/support/text.h"

#include <assert.h>
#include <string.h>

#define JOIN_METRES 0.5f
#define DOUBT_METRES 0.9f
#define SPEED_SECONDS 0.15   // over which a track's speed is averaged
#define LONGEST_INTERVAL 0.5 // seconds; sightings farther apart give no speed
#define FASTEST 8.0          // metres a second; more, beyond a step's length, is a jump
#define STEP_METRES 0.5
enum { FIRST_OWN_ID = 1001 }; // leaves the low ones to events

static struct crowd_track *find_track(struct crowd *crowd, uint32_t source, uint64_t id) {
  for (struct crowd_track *track = crowd->tracks; track < crowd->tracks + crowd->track_count;
       track++)
    if (track->source == source && track->latest.id == id)
      return track;
  return NULL;
}

static bool is_taken(const struct crowd *crowd, uint32_t id) {
  for (int i = 0; i < crowd->people.count; i++)
    if (crowd->people.items[i].id == id)
      return true;
  return false;
}

static bool is_whole(const cJSON *id) {
  return id && cJSON_IsNumber(id) && id->valuedouble >= 0 && id->valuedouble <= INT32_MAX &&
         id->valuedouble == floor(id->valuedouble);
}

static void write_label(const cJSON *id, char label[NAME_CAPACITY]) {
  text_copy(label, NAME_CAPACITY, cJSON_IsString(id) ? id->valuestring : json_excerpt(id).text);
}

static bool is_called(const struct crowd *crowd, int member, const cJSON *id) {
  if (is_whole(id))
    return !crowd->members[member].label[0] && crowd->people.items[member].id == id->valuedouble;
  char label[NAME_CAPACITY];
  write_label(id, label);
  return label[0] && !strcmp(label, crowd->members[member].label);
}

void crowd_remove_person(struct crowd *crowd, int member) {
  size_t later = (size_t)(--crowd->people.count - member);
  memmove(&crowd->people.items[member], &crowd->people.items[member + 1],
          later * sizeof(struct person));
  memmove(&crowd->members[member], &crowd->members[member + 1],
          later * sizeof(struct crowd_member));
  for (struct crowd_track *track = crowd->tracks; track < crowd->tracks + crowd->track_count;
       track++) {
    assert(track->member != member);
    track->member -= track->member > member;
  }
}

static int add_person(struct crowd *crowd, const float position[3], const cJSON *label) {
  struct people *people = &crowd->people;
  for (int i = people->count - 1; i >= 0; i--)
    if (people->items[i].gone &&
        (people->count == PERSON_LIMIT || (label && is_called(crowd, i, label))))
      crowd_remove_person(crowd, i);
  if (people->count == PERSON_LIMIT)
    return -1;
  uint32_t id = is_whole(label) ? (uint32_t)label->valuedouble : 0;
  for (bool chosen = is_whole(label); !chosen || is_taken(crowd, id); chosen = true)
    id = crowd->last_id = crowd->last_id % INT32_MAX ? crowd->last_id + 1 : FIRST_OWN_ID;
  people->items[people->count] = (struct person){id, {position[0], position[1], position[2]}};
  crowd->members[people->count] = (struct crowd_member){0};
  if (label && !is_whole(label))
    write_label(label, crowd->members[people->count].label);
  return people->count++;
}

// Somebody who has just gone counts too, since one sensor may lose them as the next finds them.
static int find_seen_by_others(const struct crowd *crowd, const struct crowd_track *track) {
  bool barred[PERSON_LIMIT] = {0};
  for (const struct crowd_track *other = crowd->tracks; other < crowd->tracks + crowd->track_count;
       other++)
    if (other->source == track->source && other->member >= 0)
      barred[other->member] = true;
  int nearest = -1;
  float least = JOIN_METRES;
  for (int i = 0; i < crowd->people.count; i++) {
    const struct person *person = &crowd->people.items[i];
    float distance = floor_distance(person->position, track->latest.position);
    if (!barred[i] && distance < least && !(person->gone && track->source == SOURCE_EVENTS)) {
      nearest = i;
      least = distance;
    }
  }
  return nearest;
}

// What is half seen beside somebody is more often a part of them than another person.
static bool is_doubtful(const struct crowd *crowd, const struct crowd_track *track) {
  for (int i = 0; i < crowd->people.count && track->latest.weight < 2 * LEAST_SEEN_WEIGHT; i++)
    if (floor_distance(crowd->people.items[i].position, track->latest.position) < DOUBT_METRES)
      return true;
  return false;
}

bool crowd_assign(struct crowd *crowd, struct crowd_track *track, const cJSON *label) {
  assert(track->member < 0);
  int member = find_seen_by_others(crowd, track);
  if (member < 0 && is_doubtful(crowd, track))
    return false;
  track->member = member >= 0 ? member : add_person(crowd, track->latest.position, label);
  if (track->member >= 0)
    crowd->people.items[track->member].gone = false;
  return track->member >= 0;
}

void crowd_remove_track(struct crowd *crowd, struct crowd_track *track) {
  int member = track->member;
  *track = crowd->tracks[--crowd->track_count];
  for (int i = 0; i < crowd->track_count; i++)
    if (crowd->tracks[i].member == member)
      return;
  if (member >= 0)
    crowd->people.items[member].gone = true;
}

static void move_track(struct crowd_track *track, const struct sighting *sighting) {
  double seconds = track->age;
  bool jumps =
      seconds > LONGEST_INTERVAL ||
      floor_distance(sighting->position, track->latest.position) > STEP_METRES + FASTEST * seconds;
  for (int axis = 0; axis < 3; axis++) {
    double moved = sighting->position[axis] - track->latest.position[axis],
           speed = track->velocity[axis];
    track->velocity[axis] =
        jumps ? 0 : (float)(speed + (moved - speed * seconds) / (seconds + SPEED_SECONDS));
  }
  track->latest = *sighting;
  track->interval = seconds;
  track->age = 0;
}

static struct crowd_track *see(struct crowd *crowd, uint32_t source,
                               const struct sighting *sighting, const cJSON *label) {
  assert(sighting->weight > 0 && isfinite(sighting->position[0] + sighting->position[2]));
  struct crowd_track *track = find_track(crowd, source, sighting->id);
  if (track) {
    move_track(track, sighting);
    return track;
  }
  if (crowd->track_count == CROWD_TRACK_LIMIT || sighting->weight < LEAST_SEEN_WEIGHT)
    return NULL;
  track = &crowd->tracks[crowd->track_count++];
  *track = (struct crowd_track){source, .latest = *sighting, .member = -1};
  if (crowd_assign(crowd, track, label))
    return track;
  crowd->track_count--;
  return NULL;
}

bool crowd_see(struct crowd *crowd, uint32_t source, const struct sighting *sighting) {
  return see(crowd, source, sighting, NULL) != NULL;
}

void crowd_lose(struct crowd *crowd, uint32_t source, uint64_t id) {
  struct crowd_track *track = find_track(crowd, source, id);
  if (track)
    crowd_remove_track(crowd, track);
}

// The lost go first, so that one whom the source has only renumbered stays the same person.
void crowd_see_all(struct crowd *crowd, uint32_t source, const struct sighting *sightings,
                   int count) {
  for (int i = crowd->track_count - 1; i >= 0; i--) {
    struct crowd_track *track = &crowd->tracks[i];
    bool stays = track->source != source;
    for (int k = 0; k < count && !stays; k++)
      stays = sightings[k].id == track->latest.id;
    if (!stays)
      crowd_remove_track(crowd, track);
  }
  for (int k = 0; k < count; k++)
    see(crowd, source, &sightings[k], NULL);
}

bool crowd_take_event(struct crowd *crowd, const struct event *event, struct error *error) {
  if (event->gone) {
    crowd_lose(crowd, SOURCE_EVENTS, event->id);
    return true;
  }
  if (!event->position.given)
    return REFUSE(error, ERROR_MISSING_FIELD, "person needs a \"position\", or \"gone\": true");
  struct sighting sighting = {event->id, .weight = 1};
  memcpy(sighting.position, event->position.value, sizeof sighting.position);
  struct crowd_track *track = see(crowd, SOURCE_EVENTS, &sighting, event->given_id);
  if (track)
    track->sender = event->sender;
  return track || REFUSE(error, ERROR_BUSY, "the room already holds %d people", PERSON_LIMIT);
}

void crowd_leave(struct crowd *crowd, uint32_t sender) {
  for (int i = crowd->track_count - 1; i >= 0; i--)
    if (crowd->tracks[i].source == SOURCE_EVENTS && crowd->tracks[i].sender == sender)
      crowd_remove_track(crowd, &crowd->tracks[i]);
}

const struct person *crowd_find(const struct crowd *crowd, const cJSON *id) {
  for (int i = 0; i < crowd->people.count; i++)
    if (!crowd->people.items[i].gone && (!id || is_called(crowd, i, id)))
      return &crowd->people.items[i];
  return NULL;
}

static cJSON *to_millimetres(const float values[3]) {
  double rounded[3];
  for (int axis = 0; axis < 3; axis++)
    rounded[axis] = round(values[axis] * 1e3) / 1e3 + 0.0;
  return cJSON_CreateDoubleArray(rounded, 3);
}

cJSON *crowd_describe(const struct crowd *crowd) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < crowd->people.count; i++) {
    const struct person *person = &crowd->people.items[i];
    const char *label = crowd->members[i].label;
    if (person->gone)
      continue;
    cJSON *item = cJSON_CreateObject();
    json_put(item, "id", label[0] ? cJSON_CreateString(label) : cJSON_CreateNumber(person->id));
    json_put(item, "position", to_millimetres(person->position));
    json_put(item, "velocity", to_millimetres(person->velocity));
    cJSON_AddItemToArray(list, item);
  }
  return list;
}
