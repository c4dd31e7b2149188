#include "server/inputs/inputs.h"

#include "protocol/support/clock.h"

#include <string.h>

#define TUIO_SENDER (OSC_SENDER - 1)
// How far away a finger on a wall seems to be, which sets how fast it stirs.
#define WALL_DISTANCE 3.0f
enum { TEND_MILLISECONDS = 33 };

// By the show's list, under the source's whole name, the part before its @, its host, or "*".
// Failing that, a source named after a projector or a wall is that one, and any other the front
// wall.
static bool aim(struct inputs *inputs, const struct tuio_source *source,
                const struct tuio_cursor *cursor, vec3 origin, vec3 direction,
                struct error *error) {
  struct director *director = &inputs->live->director;
  char short_name[NAME_CAPACITY];
  snprintf(short_name, sizeof short_name, "%.*s", (int)strcspn(source->name, "@"), source->name);
  const char *host = strncmp(source->host, "::ffff:", 7) ? source->host : source->host + 7;
  const char *keys[] = {source->name, short_name, host, "*"}, *wall = NULL;
  for (size_t i = 0; i < COUNT_OF(keys) && !wall; i++)
    wall = json_text(director->show.programme.tuio_walls, keys[i], NULL);
  return director_ray(director, wall ? wall : short_name, cursor->x, cursor->y, origin, direction,
                      error) ||
         director_ray(director, "front", cursor->x, cursor->y, origin, direction, error);
}

// A table has many hands on it, so each finger has a guest's share of its own.
static void on_touch(void *context, const struct tuio_source *source, struct tuio_cursor *cursor) {
  struct inputs *inputs = context;
  const struct manifest *scene = inputs->hosting->hub.current;
  vec3 origin, direction;
  struct error error;
  struct event event;
  cursor->finger.sender = TUIO_SENDER - (uint32_t)(cursor->finger.id % 16);
  if (scene && aim(inputs, source, cursor, origin, direction, &error) &&
      finger_move(&cursor->finger, finger_tool(scene->message), origin, direction, WALL_DISTANCE,
                  clock_seconds(), &event))
    inputs->hosting->hub.totals.events += director_submit(&inputs->live->director, &event, &error);
}

static void on_lift(void *context, struct tuio_cursor *cursor) {
  struct event release = finger_lift(&cursor->finger);
  director_submit(&((struct inputs *)context)->live->director, &release, &(struct error){0});
}

static void on_tuio(void *context, const char *address, const cJSON *arguments) {
  struct inputs *inputs = context;
  struct error error;
  if (inputs->hosting->hub.source && !tuio_take(inputs->tuio, inputs->tuio_input.from, address,
                                                arguments, clock_seconds(), &error))
    udp_input_complain(&inputs->tuio_input, &error);
}

static void tend(uv_timer_t *timer) {
  struct inputs *inputs = timer->data;
  if (inputs->hosting->hub.source)
    tuio_tend(inputs->tuio, clock_seconds());
}

static bool open_tuio(struct inputs *inputs, struct error *error) {
  inputs->tuio_open = udp_input_open(&inputs->tuio_input, &inputs->hosting->loop, error);
  if (!inputs->tuio_open)
    return false;
  inputs->tuio = allocate(1, sizeof *inputs->tuio);
  inputs->tuio->touch = on_touch;
  inputs->tuio->lift = on_lift;
  inputs->tuio->context = inputs->timer.data = inputs;
  uv_timer_init(&inputs->hosting->loop, &inputs->timer);
  uv_timer_start(&inputs->timer, tend, TEND_MILLISECONDS, TEND_MILLISECONDS);
  return true;
}

enum exit_status inputs_open(struct inputs *inputs, struct hosting *hosting, struct live *live,
                             struct error *error) {
  const struct options *options = hosting->options;
  struct address osc_address;
  *inputs = (struct inputs){hosting, live, .tuio_input = {"--tuio", on_tuio, inputs}};
  if ((options->osc && !address_parse(&osc_address, "--osc", options->osc, error)) ||
      (options->tuio &&
       !address_parse(&inputs->tuio_input.address, "--tuio", options->tuio, error)))
    return EXIT_USAGE;
  inputs->osc_open = options->osc && osc_input_open(&inputs->osc, &osc_address, &hosting->hub,
                                                    &live->director, error);
  if (inputs->osc_open)
    hosting->endpoint = &inputs->osc.query.endpoint;
  return (!options->osc || inputs->osc_open) && (!options->tuio || open_tuio(inputs, error))
             ? EXIT_DONE
             : EXIT_FAILED;
}

void inputs_close(struct inputs *inputs) {
  if (inputs->osc_open)
    osc_input_close(&inputs->osc);
  if (inputs->tuio_open) {
    udp_input_close(&inputs->tuio_input);
    uv_close((uv_handle_t *)&inputs->timer, NULL);
  }
  free(inputs->tuio);
}
