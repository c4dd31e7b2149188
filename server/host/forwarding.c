#include "server/host/forwarding.h"

static void connect_relay(struct hub *hub, struct relay *relay) {
  relay->next = hub->relays;
  hub->relays = relay;
}

bool forwarding_start(struct forwarding *forwarding, struct hub *hub, const struct options *options,
                      struct error *error) {
  *forwarding = (struct forwarding){hub};
  if (options->record) {
    forwarding->recording = recorder_start(&forwarding->recorder, options->record, error);
    if (!forwarding->recording)
      return false;
    connect_relay(hub, &forwarding->recorder.relay);
  }
  if (options->nats) {
    forwarding->publishing =
        nats_publisher_start(&forwarding->nats, hub, options->nats, options->nats_subject, error);
    if (!forwarding->publishing)
      return false;
    connect_relay(hub, &forwarding->nats.relay);
  }
  return true;
}

void forwarding_stop(struct forwarding *forwarding) {
  forwarding->hub->relays = NULL;
  if (forwarding->publishing)
    nats_publisher_stop(&forwarding->nats);
  if (forwarding->recording)
    recorder_stop(&forwarding->recorder);
}
