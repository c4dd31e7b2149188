#include "server/commands/commands.h"
#include "server/commands/outlets.h"
#include "server/control/desk.h"
#include "server/inputs/inputs.h"

// All of it stays until the loop has run dry.
struct serving {
  struct hosting hosting;
  struct gpu_device device;
  struct outlets outlets;
  struct inputs inputs;
  struct desk desk;
};

static void tell_of_fallback(const struct gpu_device *device, struct feed *feed) {
  if (!device->fallback_reason[0])
    return;
  cJSON *notice = json_message("fallback");
  cJSON_AddStringToObject(notice, "for", "operators");
  cJSON_AddTrueToObject(notice, "local");
  cJSON_AddStringToObject(notice, "message", device->fallback_reason);
  feed_notice(feed, notice);
}

static enum exit_status run_show(struct serving *serving, struct error *error) {
  struct hosting *hosting = &serving->hosting;
  if (!open_device(hosting->options, &serving->device, error))
    return EXIT_FAILED;
  enum exit_status status = desk_start(&serving->desk, hosting, &serving->device, error);
  if (status != EXIT_DONE)
    return status;
  tell_of_fallback(&serving->device, &hosting->hub.feed);
  bool ok = hosting_run(hosting, &serving->desk.source, hosting->options->watchdog, error);
  desk_stop(&serving->desk);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status serve(const struct options *options, struct error *error) {
  struct serving serving;
  struct hosting *hosting = &serving.hosting;
  gpu_device_await(options->device, (double)options->gpu_wait);
  enum exit_status status = hosting_open(hosting, options, true, error);
  if (status != EXIT_DONE)
    return status;
  status = inputs_open(&serving.inputs, hosting, &serving.desk.live, error);
  if (status == EXIT_DONE) {
    status = outlets_start(&serving.outlets, &hosting->hub, options, error)
                 ? run_show(&serving, error)
                 : EXIT_FAILED;
    outlets_stop(&serving.outlets);
  }
  inputs_close(&serving.inputs);
  hosting_close(hosting);
  return status;
}

const struct command serve_command = {
    "serve", "[SHOW]", "Run a show and stream it to browsers; with no SHOW, the built-in one",
    "fieldcast --model bunny.obj --set ripples.speed=0.8 --lan", serve};
