// The command line. One table describes the flags, for the parser and for --help.
#pragma once

#include "server/show/scene_flags.h"

enum exit_status { EXIT_DONE, EXIT_FAILED, EXIT_USAGE };

struct options {
  const char *operand; // the show, file or address
  struct scene_flags scene;
  const char *room, *device, *listen, *state, *events, *out, *token;
  const char *certificate, *key, *record, *nats, *nats_subject, *osc, *tuio;
  struct text_list hosts, origins;
  uint64_t seed, rate, ticks, every, frames, client_limit, address_limit, watchdog, from;
  uint64_t gpu_wait;
  bool loop, lan, private_stream, json, help;
};

struct command {
  const char *name;
  const char *operand; // as in the usage line; in brackets if it may be left out
  const char *summary, *example;
  // Sets `error` unless it is done.
  enum exit_status (*run)(const struct options *options, struct error *error);
};

// `arguments` are those after the command's name.
bool options_parse(struct options *options, const struct command *command, int count,
                   char *const *arguments, struct error *error);
void options_free(struct options *options);
void options_print_help(const struct command *command);
