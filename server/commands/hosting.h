// What every command that serves pages does around its source: listen, run the hub, and stop
// cleanly on a signal.
#pragma once

#include "server/commands/options.h"
#include "server/commands/watchdog.h"
#include "server/net/address.h"
#include "server/net/pages.h"
#include "server/net/web_server.h"

struct hosting {
  const struct options *options;
  char state_folder[PATH_CAPACITY];
  struct tokens tokens;
  struct address address;
  struct pages_version version;
  int listener;
  struct endpoint *endpoint; // or NULL
  uv_loop_t loop;
  uv_signal_t signals[2];
  struct hub hub;
  struct web_server web;
  struct watchdog watchdog;
  bool serving;
};

// Takes the port first, so that one in use is reported before any long load. Unless it is done,
// there is nothing to close. With no `own_tokens` it has no state folder, and waits to be given
// tokens.
enum exit_status hosting_open(struct hosting *hosting, const struct options *options,
                              bool own_tokens, struct error *error);

// Prints the links, and serves until SIGINT or SIGTERM. `patience` is the watchdog's.
bool hosting_run(struct hosting *hosting, struct source *source, uint64_t patience,
                 struct error *error);

// After the source has stopped.
void hosting_close(struct hosting *hosting);
