#include "protocol/support/clock.h"
#include "server/commands/commands.h"
#include "server/commands/headroom.h"
#include "server/director/event_file.h"
#include "server/director/stage.h"
#include "server/export/export.h"

#include <inttypes.h>
#include <stdio.h>

struct run {
  const struct options *options;
  struct gpu_device device;
  struct director director;
  struct event_file events;
  size_t next_event;
  struct stage *stage;
  struct cue cue;
  struct headroom headroom;
  double seconds; // spent stepping
};

static bool load_if_ordered(struct run *run, struct error *error) {
  const struct options *options = run->options;
  struct load_order order;
  if (!director_take_order(&run->director, &order))
    return true;
  stage_free(run->stage);
  struct progress progress = {0};
  struct scene_setup setup = {&run->device, options->seed, (double)options->rate,
                              .progress = &progress, .state_folder = options->state};

  run->stage = stage_load(&order, setup, error);
  director_order_staged(&run->director, &order);
  scene_spec_free(&order.spec);
  return run->stage &&
         (!options->out || export_statics(options->out, run->stage->scene->manifest, error));
}

static bool write_tick(const struct run *run, uint64_t tick, struct error *error) {
  const struct options *options = run->options;
  const struct scene *scene = run->stage->scene;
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
    if (!director_submit(&run->director, &timed->event, error))
      return REFUSE_IN(error, "%s:%u", run->options->events, timed->line);
  }
  if (!load_if_ordered(run, error))
    return false;
  double started = clock_seconds();
  director_cue(&run->director, &run->cue);
  stage_play(run->stage, &run->cue);
  gpu_wait(&run->stage->scene->gpu);
  run->seconds += clock_seconds() - started;
  return gpu_check(&run->stage->scene->gpu, error);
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
    if (!options->out && options->ticks >= HEADROOM_LEAST_TICKS &&
        options->ticks - tick <= HEADROOM_STREAMED_TICKS)
      headroom_stream_tick(&run->headroom, &run->stage->capture);
  }
  return true;
}

static cJSON *summarise(const struct run *run) {
  cJSON *result = cJSON_CreateObject();
  double ticks = (double)run->options->ticks;
  cJSON_AddStringToObject(result, "scene", run->stage->scene->spec.name);
  cJSON_AddStringToObject(result, "renderer", run->device.renderer);
  cJSON_AddNumberToObject(result, "ticks", ticks);
  cJSON_AddNumberToObject(result, "seconds", run->seconds);
  cJSON_AddNumberToObject(result, "ticks_per_second", run->seconds > 0 ? ticks / run->seconds : 0);
  headroom_report(&run->headroom, run->seconds / fmax(ticks, 1), (double)run->options->rate,
                  result);
  return result;
}

static enum exit_status simulate(const struct options *options, struct error *error) {
  struct run run = {options};
  struct show show;
  if (!open_device(options, &run.device, error) || !read_show(options, &run.device, &show, error))
    return EXIT_FAILED;
  if (!scene_flags_apply(&options->scene, &show, error)) {
    show_free(&show);
    return EXIT_USAGE;
  }
  director_init(&run.director, &show, (double)options->rate);
  bool ok = run_ticks(&run, error);
  if (ok)
    print_result(options, summarise(&run));
  headroom_free(&run.headroom);
  stage_free(run.stage);
  cue_free(&run.cue);
  event_file_free(&run.events);
  director_free(&run.director);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command simulate_command = {
    "simulate", "[SHOW]",
    "Run a scene as fast as it goes, with no server, and time it or write its arrays",
    "fieldcast simulate --model bunny.obj --ticks 600 --events touches.jsonl --every 60 --out run",
    simulate};
