#include "server/nats/edge.h"

#include "server/commands/commands.h"
#include "server/commands/hosting.h"

static enum exit_status run_edge(const struct options *options, struct error *error) {
  struct hosting hosting;
  struct nats_edge edge;
  enum exit_status status = hosting_open(&hosting, options, false, error);
  if (status != EXIT_DONE)
    return status;
  bool ok = nats_edge_start(&edge, &hosting.hub, options->nats, options->nats_subject, error);
  if (ok) {
    ok = hosting_run(&hosting, &edge.source, 0, error);
    nats_edge_stop(&edge);
  }
  hosting_close(&hosting);
  return ok ? EXIT_DONE : EXIT_FAILED;
}

const struct command edge_command = {
    "edge", "", "Serve a show that another Fieldcast publishes over NATS, with no GPU",
    "fieldcast edge --nats nats://127.0.0.1:4222 --lan", run_edge};
