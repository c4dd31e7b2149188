#include "server/live/director/visitors.h"

#include "protocol/support/shared.h"
#include "server/live/director/director_private.h"
#include "server/live/director/rest.h"
#include "server/show/room/screen.h"

#include <math.h>
#include <string.h>

// The eye glides from one person to the next, at a speed that no walker reaches.
#define EYE_METRES_A_SECOND 3.0
#define LOWEST_HEAD 0.5f // a place above this is a head, and not feet

void director_see(struct director *director, uint32_t source, const struct sighting *sighting) {
  director_lock(director);
  crowd_see(&director->crowd, source, sighting);
  director_unlock(director);
}

void director_lose(struct director *director, uint32_t source, uint64_t id) {
  director_lock(director);
  crowd_lose(&director->crowd, source, id);
  director_unlock(director);
}

void director_see_all(struct director *director, uint32_t source, const struct sighting *sightings,
                      int count) {
  director_lock(director);
  crowd_see_all(&director->crowd, source, sightings, count);
  director_unlock(director);
}

void director_take_shot(struct director *director, struct camera_shot *shot) {
  director_lock(director);
  int slot = 0;
  while (slot < CAMERA_LIMIT - 1 && director->shots[slot] &&
         director->shots[slot]->source != shot->source)
    slot++;
  if (!director->locked && !director->paused && !director->resting)
    SHARED_ASSIGN(&director->shots[slot], shot);
  director_unlock(director);
  shared_release(shot);
}

void director_log_touches(struct director *director, struct touch_log *log) {
  director_lock(director);
  director->log = log;
  director_unlock(director);
}

void director_copy_people(struct director *director, struct people *people) {
  director_lock(director);
  *people = director->crowd.people;
  director_unlock(director);
}

bool director_floor_point(struct director *director, const char *name, double u, double v,
                          float point[3]) {
  director_lock(director);
  const struct room *room = &director->show.room;
  const struct projector *projector = room_find_projector(room, name);
  bool is_floor = projector ? projector->wall == WALL_FLOOR : !strcmp(name, wall_names[WALL_FLOOR]);
  struct screen screen = projector ? projector->screen : room_wall(room, WALL_FLOOR);
  director_unlock(director);
  double at[3];
  screen_point(&screen, u, 1 - v, at);
  for (int axis = 0; axis < 3; axis++)
    point[axis] = (float)at[axis];
  return is_floor;
}

void director_ray_to_wall(struct director *director, const struct room_place *place,
                          float origin[3], float direction[3]) {
  director_lock(director);
  room_ray_to_place(&director->show.room, place, director->eye, origin, direction);
  director_unlock(director);
}

bool director_follow(struct director *director, const struct event *event, struct error *error) {
  ASSERT_LOCKED(director);
  const struct person *person =
      event->given_id && !event->off ? crowd_find(&director->crowd, event->given_id) : NULL;
  if (event->given_id && !event->off && !person)
    return REFUSE(error, ERROR_NOT_FOUND, "nobody in the room has the id %s",
                  json_excerpt(event->given_id).text);
  director->eye_returns = event->off && (director->following || director->eye_returns);
  director->following = !event->off;
  director->followed = (struct optional_number){person != NULL, person ? person->id : 0};
  return true;
}

static const struct person *find_followed(struct director *director) {
  const struct people *people = &director->crowd.people;
  for (int i = 0; i < people->count && director->followed.given; i++)
    if (people->items[i].id == director->followed.value && !people->items[i].gone)
      return &people->items[i];
  director->followed.given = false;
  return crowd_find(&director->crowd, NULL);
}

void director_describe_people(struct director *director, cJSON *json) {
  director_lock(director);
  cJSON *list = crowd_describe(&director->crowd);
  const struct person *followed = director->following ? find_followed(director) : NULL;
  int place = 0;
  for (const struct person *one = director->crowd.people.items; followed && one < followed; one++)
    place += !one->gone;
  json_put(json, "follow", cJSON_CreateBool(director->following));
  director_unlock(director);
  if (followed)
    json_put(json, "followed",
             cJSON_Duplicate(json_get(cJSON_GetArrayItem(list, place), "id"), false));
  json_put(json, "people", list);
}

static void move_head(struct director *director) {
  const struct person *person = director->following ? find_followed(director) : NULL;
  double way[3];
  for (int axis = 0; axis < 3; axis++) {
    bool is_known = person && (axis != 1 || person->position[1] > LOWEST_HEAD);
    way[axis] =
        (is_known ? person->position[axis] : director->show.room.eye[axis]) - director->head[axis];
  }
  double length = hypot(way[0], hypot(way[1], way[2])), most = EYE_METRES_A_SECOND / director->rate;
  for (int axis = 0; axis < 3; axis++)
    director->head[axis] += (float)(length > most ? way[axis] * most / length : way[axis]);
  director->eye_returns &= length > most;
}

void director_cue_people(struct director *director, struct cue *cue) {
  ASSERT_LOCKED(director);
  crowd_advance(&director->crowd, cue->rests ? RESTING_TICK_SECONDS : 1 / director->rate);
  cue->people = director->crowd.people;
  cue->log = director->log;
  for (int i = 0; i < CAMERA_LIMIT; i++) {
    shared_release(cue->shots[i]);
    cue->shots[i] = director->shots[i];
    director->shots[i] = NULL;
  }
  if (cue->camera_touched || crowd_find(&director->crowd, NULL))
    director->touched_tick = director->tick;
  if (director->following || director->eye_returns)
    move_head(director);
}
