#include "server/commands/outlets.h"

static void connect_relay(struct hub *hub, struct relay *relay) {
  relay->next = hub->relays;
  hub->relays = relay;
}

bool outlets_start(struct outlets *outlets, struct hub *hub, const struct options *options,
                   struct error *error) {
  *outlets = (struct outlets){hub};
  if (options->record) {
    outlets->recording = recorder_start(&outlets->recorder, options->record, error);
    if (!outlets->recording)
      return false;
    connect_relay(hub, &outlets->recorder.relay);
  }
  if (options->nats) {
    outlets->publishing =
        nats_origin_start(&outlets->nats, hub, options->nats, options->nats_subject, error);
    if (!outlets->publishing)
      return false;
    connect_relay(hub, &outlets->nats.relay);
  }
  return true;
}

void outlets_stop(struct outlets *outlets) {
  outlets->hub->relays = NULL;
  if (outlets->publishing)
    nats_origin_stop(&outlets->nats);
  if (outlets->recording)
    recorder_stop(&outlets->recorder);
}
