// The command line. One table describes the flags, for the parser and for --help.
#pragma once

#include "server/host/options.h"

struct command {
  const char *name;
  const char *operand; // as in the usage line; in brackets if it may be left out
  const char *summary, *example;
  // Sets `error` unless it is done.
  enum exit_status (*run)(const struct options *options, struct error *error);
  const char *flags_of; // another command, whose flags it takes too
};

// `arguments` are those after the command's name.
bool options_parse(struct options *options, const struct command *command, int count,
                   char *const *arguments, struct error *error);
void options_free(struct options *options);
void options_print_help(const struct command *command);
