#include "server/commands/commands.h"
#include "server/commands/hosting.h"
#include "server/live/live.h"

static enum exit_status run_show(struct hosting *hosting, struct error *error) {
  const struct options *options = hosting->options;
  struct gpu_device device;
  struct show show;
  struct live live;
  enum exit_status status = open_show(options, &device, &show, error);
  if (status != EXIT_DONE)
    return status;
  struct scene_setup setup = {&device, options->seed, (double)options->rate,
                              .state_folder = hosting->state_folder};
  if (!live_start(&live, &show, setup, &hosting->hub.feed, error))
    return EXIT_FAILED;
  bool ok = hosting_run(hosting, &live.source, error);
  live_stop(&live);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status serve(const struct options *options, struct error *error) {
  struct hosting hosting;
  enum exit_status status = hosting_open(&hosting, options, error);
  if (status != EXIT_DONE)
    return status;
  status = run_show(&hosting, error);
  hosting_close(&hosting);
  return status;
}

const struct command serve_command = {
    "serve", "[SHOW]", "Run a show and stream it to browsers; with no SHOW, the built-in one",
    "fieldcast --model bunny.obj --set ripples.speed=0.8 --lan", serve};
