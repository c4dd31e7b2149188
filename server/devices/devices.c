#include "server/devices/devices.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "server/live/director/visitors.h"

#include <string.h>

#define TUIO_SENDER (OSC_SENDER - 1)
// How far away a finger on a wall seems to be, which sets how fast it stirs.
#define WALL_DISTANCE 3.0f
enum { TEND_MILLISECONDS = 33 };

// By the show's list, under the tracker's whole name, the part before its @, its host, or "*".
// Failing that, a tracker that is named after a projector or a wall is that one.
static void name_wall(struct director *director, const struct tuio_tracker *tracker,
                      char wall[NAME_CAPACITY]) {
  char short_name[NAME_CAPACITY];
  snprintf(short_name, sizeof short_name, "%.*s", (int)strcspn(tracker->name, "@"), tracker->name);
  const char *host = strncmp(tracker->host, "::ffff:", 7) ? tracker->host : tracker->host + 7;
  const char *keys[] = {tracker->name, short_name, host, "*"};
  for (size_t i = 0; i < COUNT_OF(keys); i++)
    if (director_tracker_wall(director, keys[i], wall))
      return;
  memcpy(wall, short_name, NAME_CAPACITY);
}

// Whether the wall is the floor, or a part of it.
static bool see_person(struct devices *devices, const char *wall,
                       const struct tuio_tracker *tracker, struct tuio_cursor *cursor) {
  struct sighting sighting = {cursor->finger.id, .weight = 1};
  if (!director_floor_point(devices->director, wall, cursor->x, cursor->y, sighting.position))
    return false;
  cursor->source = FIRST_TUIO_SOURCE + (uint32_t)(tracker - devices->tuio->trackers);
  director_see(devices->director, cursor->source, &sighting);
  return true;
}

// A table has many hands on it, so each finger has a guest's share of its own. A tracker with no
// wall touches the front one, and nothing says that its blobs are not people too.
static void on_touch(void *context, const struct tuio_tracker *tracker,
                     struct tuio_cursor *cursor) {
  struct devices *devices = context;
  struct director *director = devices->director;
  const struct manifest *scene = devices->hub->current;
  char wall[NAME_CAPACITY];
  name_wall(director, tracker, wall);
  if (cursor->is_blob && see_person(devices, wall, tracker, cursor))
    return;
  vec3 origin, direction;
  struct error error;
  struct event event;
  bool has_wall = director_ray(director, wall, cursor->x, cursor->y, origin, direction, &error);
  if (cursor->is_blob && !has_wall)
    see_person(devices, "floor", tracker, cursor);
  cursor->finger.sender = TUIO_SENDER - (uint32_t)(cursor->finger.id % 16);
  if (scene &&
      (has_wall ||
       director_ray(director, "front", cursor->x, cursor->y, origin, direction, &error)) &&
      finger_move(&cursor->finger, finger_tool(scene->message), origin, direction, WALL_DISTANCE,
                  clock_seconds(), &event))
    devices->hub->totals.events += director_submit(director, &event, &error);
}

static void on_lift(void *context, struct tuio_cursor *cursor) {
  struct director *director = ((struct devices *)context)->director;
  if (cursor->source)
    director_lose(director, cursor->source, cursor->finger.id);
  cursor->source = 0;
  if (!cursor->finger.down)
    return;
  struct event release = finger_lift(&cursor->finger);
  director_submit(director, &release, &(struct error){0});
}

static void on_tuio(void *context, const char *address, const cJSON *arguments) {
  struct devices *devices = context;
  struct error error;
  if (devices->hub->source && !tuio_take(devices->tuio, devices->tuio_input.from, address,
                                         arguments, clock_seconds(), &error))
    udp_input_complain(&devices->tuio_input, &error);
}

static void tend(uv_timer_t *timer) {
  struct devices *devices = timer->data;
  if (devices->hub->source)
    tuio_tend(devices->tuio, clock_seconds());
}

static bool open_tuio(struct devices *devices, struct error *error) {
  devices->tuio_open = udp_input_open(&devices->tuio_input, devices->hub->loop, error);
  if (!devices->tuio_open)
    return false;
  devices->tuio = allocate(1, sizeof *devices->tuio);
  devices->tuio->touch = on_touch;
  devices->tuio->lift = on_lift;
  devices->tuio->context = devices->timer.data = devices;
  uv_timer_init(devices->hub->loop, &devices->timer);
  uv_timer_start(&devices->timer, tend, TEND_MILLISECONDS, TEND_MILLISECONDS);
  return true;
}

bool devices_open(struct devices *devices, struct hub *hub, const struct address *osc,
                  const struct address *tuio, struct error *error) {
  *devices = (struct devices){hub, .tuio_input = {"--tuio", on_tuio, devices}};
  if (tuio)
    devices->tuio_input.address = *tuio;
  devices->osc_open = osc && osc_input_open(&devices->osc, osc, hub, error);
  return (!osc || devices->osc_open) && (!tuio || open_tuio(devices, error));
}

void devices_direct(struct devices *devices, struct director *director) {
  devices->director = devices->osc.query.director = director;
}

void devices_close(struct devices *devices) {
  if (devices->osc_open)
    osc_input_close(&devices->osc);
  if (devices->tuio_open) {
    udp_input_close(&devices->tuio_input);
    uv_close((uv_handle_t *)&devices->timer, NULL);
  }
  free(devices->tuio);
}
