#include "server/commands/commands.h"
#include "server/commands/hosting.h"
#include "server/commands/outlets.h"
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
  struct room_service room;
  if (!room_service_start(&room, &show.room, &hosting->hub, hosting->state_folder, error)) {
    show_free(&show);
    return EXIT_FAILED;
  }
  bool ok = live_start(&live, &show, setup, &hosting->hub.feed, error);
  if (ok) {
    live.room = &room;
    ok = hosting_run(hosting, &live.source, options->watchdog, error);
    live_stop(&live);
  }
  room_service_stop(&room);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status serve(const struct options *options, struct error *error) {
  struct hosting hosting;
  enum exit_status status = hosting_open(&hosting, options, true, error);
  if (status != EXIT_DONE)
    return status;
  struct outlets outlets;
  status = outlets_start(&outlets, &hosting.hub, options, error) ? run_show(&hosting, error)
                                                                 : EXIT_FAILED;
  outlets_stop(&outlets);
  hosting_close(&hosting);
  return status;
}

const struct command serve_command = {
    "serve", "[SHOW]", "Run a show and stream it to browsers; with no SHOW, the built-in one",
    "fieldcast --model bunny.obj --set ripples.speed=0.8 --lan", serve};
