#include "protocol/support/clock.h"
#include "server/cli/capacity.h"
#include "server/cli/commands.h"
#include "server/cli/event_file.h"
#include "server/cli/export.h"
#include "server/host/open_device.h"
#include "server/live/director/player.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

struct run {
  const struct options *options;
  struct gpu_device device;
  struct director *director;
  struct event_file events;
  size_t next_event;
  struct player *player;
  struct cue cue;
  struct capacity capacity;
  double seconds; // spent stepping
};

static bool load_if_ordered(struct run *run, struct error *error) {
  const struct options *options = run->options;
  struct load_order order;
  if (!director_take_order(run->director, &order))
    return true;
  player_free(run->player);
  struct progress progress = {0};
  struct scene_setup setup = {&run->device, options->seed, (double)options->rate,
                              .progress = &progress, .state_folder = options->state};

  run->player = player_load_largest(run->director, &order, setup, error);
  director_order_started(run->director, &order);
  scene_spec_free(&order.spec);
  return run->player &&
         (!options->out || export_statics(options->out, run->player->scene->manifest, error));
}

static bool write_tick(const struct run *run, uint64_t tick, struct error *error) {
  const struct options *options = run->options;
  const struct scene *scene = run->player->scene;
  bool wanted =
      options->out && tick % (options->every ? options->every : LARGER(options->ticks, 1)) == 0;
  bool ok = true;
  for (int i = 0; wanted && ok && i < scene->channel_count; i++) {
    const struct channel *channel = &scene->channels[i];
    void *values = channel_read(channel);
    ok = export_channel(options->out, tick, &channel->format, values, channel->count, error);
    free(values);
  }
  return ok;
}

static bool advance(struct run *run, uint64_t tick, struct error *error) {
  for (; run->next_event < run->events.count; run->next_event++) {
    const struct timed_event *timed = &run->events.events[run->next_event];
    if (timed->tick != tick)
      break;
    if (!director_submit(run->director, &timed->event, error))
      return REFUSE_IN(error, "%s:%u", run->options->events, timed->line);
  }
  if (!load_if_ordered(run, error))
    return false;
  double started = clock_seconds();
  director_cue(run->director, &run->cue);
  player_play(run->player, &run->cue);
  gpu_wait(&run->player->scene->gpu);
  run->seconds += clock_seconds() - started;
  return gpu_check(&run->player->scene->gpu, error);
}

static bool run_ticks(struct run *run, struct error *error) {
  const struct options *options = run->options;
  if ((options->events && !event_file_read(&run->events, options->events, error)) ||
      !load_if_ordered(run, error) || !write_tick(run, 0, error))
    return false;
  struct progress progress = {0};
  for (uint64_t tick = 0; tick < options->ticks; tick++) {
    progress_report(&progress, "tick %" PRIu64 " of %" PRIu64, tick, options->ticks);
    if (!advance(run, tick, error) || !write_tick(run, tick + 1, error))
      return false;
    // Reading back resets a simulation that has gone non-finite, which written arrays must show.
    if (!options->out && options->ticks >= CAPACITY_LEAST_TICKS &&
        options->ticks - tick <= CAPACITY_STREAMED_TICKS)
      capacity_stream_tick(&run->capacity, &run->player->capture);
  }
  return true;
}

static cJSON *summarise(const struct run *run) {
  cJSON *result = cJSON_CreateObject();
  double ticks = (double)run->options->ticks;
  cJSON_AddStringToObject(result, "scene", run->player->scene->spec.name);
  cJSON_AddStringToObject(result, "renderer", run->device.renderer);
  cJSON_AddStringToObject(result, "quality", quality_names[run->player->order.quality]);
  cJSON_AddNumberToObject(result, "ticks", ticks);
  cJSON_AddNumberToObject(result, "seconds", run->seconds);
  cJSON_AddNumberToObject(result, "ticks_per_second", run->seconds > 0 ? ticks / run->seconds : 0);
  capacity_report(&run->capacity, run->seconds / fmax(ticks, 1), (double)run->options->rate,
                  result);
  return result;
}

static enum exit_status simulate(const struct options *options, struct error *error) {
  struct run run = {options};
  struct show show;
  if (options->scene.quality && !strcmp(options->scene.quality, "auto")) {
    error_set(error, ERROR_BAD_VALUE,
              "--quality: simulate must be repeatable, so it takes low, medium, high or ultra");
    return EXIT_USAGE;
  }
  if (!open_device(options, &run.device, error) ||
      !show_load(&show, options->operand, options->room, run.device.software, error))
    return EXIT_FAILED;
  if (!scene_flags_apply(&options->scene, &show, error)) {
    show_free(&show);
    return EXIT_USAGE;
  }
  run.director = director_create(&show, (double)options->rate);
  bool ok = run_ticks(&run, error);
  if (ok)
    print_result(options, summarise(&run));
  capacity_free(&run.capacity);
  player_free(run.player);
  cue_free(&run.cue);
  event_file_free(&run.events);
  director_free(run.director);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command simulate_command = {
    "simulate", "[SHOW]",
    "Run a scene as fast as it goes, with no server, and time it or write its arrays",
    "fieldcast simulate --model bunny.obj --ticks 600 --events touches.jsonl --every 60 --out run",
    simulate};
