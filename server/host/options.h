// What the user asked for on the command line, as plain data.
#pragma once

#include "server/show/scene_flags.h"

enum exit_status { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

struct options {
  const char *operand; // the show, file or address
  struct scene_flags scene;
  const char *room, *device, *listen, *state, *events, *out, *token, *projector, *size;
  const char *https, *certificate, *key, *record, *nats, *nats_subject, *osc, *tuio;
  struct text_list hosts, origins, osc_receivers;
  uint64_t seed, rate, ticks, every, frames, client_limit, address_limit, watchdog, from;
  uint64_t gpu_wait;
  bool loop, lan, private_stream, json, help, video;
};
