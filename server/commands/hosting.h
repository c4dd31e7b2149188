// What every command that serves pages does around its source: listen, run the hub, and stop
// cleanly on a signal.
#pragma once

#include "server/commands/options.h"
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
  uv_loop_t loop;
  uv_signal_t signals[2];
  struct hub hub;
  struct web_server web;
  bool serving;
};

// Takes the port first, so that one in use is reported before any long load. Unless it is done,
// there is nothing to close.
enum exit_status hosting_open(struct hosting *hosting, const struct options *options,
                              struct error *error);

// Prints the links, and serves until SIGINT or SIGTERM.
bool hosting_run(struct hosting *hosting, struct source *source, struct error *error);

// After the source has stopped.
void hosting_close(struct hosting *hosting);
