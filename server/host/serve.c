#include "server/host/serve.h"

#include "server/devices/devices.h"
#include "server/devices/osc_output.h"
#include "server/host/forwarding.h"
#include "server/host/open_device.h"
#include "server/host/show_host.h"
#include "server/stream/nats/edge.h"
#include "server/stream/recording/replay.h"

// All of it stays until the loop has run dry.
struct serving {
  struct host host;
  struct gpu_device device;
  struct forwarding forwarding;
  struct devices devices;
  struct osc_output osc_output;
  struct show_host show_host;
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
  struct host *host = &serving->host;
  if (!open_device(host->options, &serving->device, error))
    return EXIT_FAILED;
  enum exit_status status = show_host_start(&serving->show_host, host, &serving->device, error);
  if (status != EXIT_DONE)
    return status;
  devices_direct(&serving->devices, serving->show_host.live.director);
  osc_output_direct(&serving->osc_output, serving->show_host.live.director);
  tell_of_fallback(&serving->device, &host->hub.feed);
  bool ok = host_run(host, &serving->show_host.source, host->options->watchdog, error);
  show_host_stop(&serving->show_host);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

static enum exit_status open_devices(struct serving *serving, struct error *error) {
  struct host *host = &serving->host;
  const struct options *options = host->options;
  struct address osc, tuio;
  if ((options->osc && !address_parse(&osc, "--osc", options->osc, error)) ||
      (options->tuio && !address_parse(&tuio, "--tuio", options->tuio, error)))
    return EXIT_USAGE;
  if (!osc_output_open(&serving->osc_output, &host->hub, &options->osc_receivers, error))
    return EXIT_USAGE;
  bool ok = devices_open(&serving->devices, &host->hub, options->osc ? &osc : NULL,
                         options->tuio ? &tuio : NULL, error);
  if (serving->devices.osc_open)
    host->site.osc_query = &serving->devices.osc.query.endpoint;
  return ok ? EXIT_DONE : EXIT_FAILED;
}

enum exit_status serve_show(const struct options *options, struct error *error) {
  struct serving serving = {0};
  struct host *host = &serving.host;
  gpu_device_await(options->device, (double)options->gpu_wait);
  enum exit_status status = host_open(host, options, true, error);
  if (status != EXIT_DONE)
    return status;
  status = open_devices(&serving, error);
  if (status == EXIT_DONE) {
    status = forwarding_start(&serving.forwarding, &host->hub, options, error)
                 ? run_show(&serving, error)
                 : EXIT_FAILED;
    forwarding_stop(&serving.forwarding);
  }
  osc_output_close(&serving.osc_output);
  devices_close(&serving.devices);
  host_close(host);
  return status;
}

static bool play(struct host *host, struct error *error) {
  const struct options *options = host->options;
  struct replay replay;
  if (!replay_start(&replay, options->operand, (double)options->from, options->loop,
                    &host->hub.feed, error))
    return false;
  bool ok = host_run(host, &replay.source, 0, error);
  replay_stop(&replay);
  return ok;
}

enum exit_status serve_recording(const struct options *options, struct error *error) {
  struct host host;
  enum exit_status status = host_open(&host, options, true, error);
  if (status != EXIT_DONE)
    return status;
  bool ok = play(&host, error);
  host_close(&host);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

enum exit_status serve_edge(const struct options *options, struct error *error) {
  struct host host;
  struct nats_edge edge;
  enum exit_status status = host_open(&host, options, false, error);
  if (status != EXIT_DONE)
    return status;
  bool ok = nats_edge_start(&edge, &host.hub, options->nats, options->nats_subject, error);
  if (ok) {
    ok = host_run(&host, &edge.source, 0, error);
    nats_edge_stop(&edge);
  }
  host_close(&host);
  return ok ? EXIT_DONE : EXIT_FAILED;
}
