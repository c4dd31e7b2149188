// What every command that serves pages does around its source: listen, run the hub, and stop
// cleanly on a signal.
#pragma once

#include "server/host/https.h"
#include "server/host/pages.h"
#include "server/host/site.h"
#include "server/host/watchdog.h"
#include "server/net/address.h"

struct host {
  const struct options *options;
  char state_folder[PATH_CAPACITY];
  struct tokens tokens;
  struct address address;
  struct pages_version version;
  int listener;
  struct https https;
  uv_loop_t loop;
  uv_signal_t signals[2];
  struct hub hub;
  struct show_site site;
  struct watchdog watchdog;
  bool serving;
  bool needs_set_up; // no file gives the room yet
};

// Where the flags say to listen.
bool host_choose_address(struct address *address, const struct options *options,
                         struct error *error);

// Takes the port first, so that one in use is reported before any long load. Unless it is done,
// there is nothing to close. With no `own_tokens` it has no state folder, and waits to be given
// tokens.
enum exit_status host_open(struct host *host, const struct options *options, bool own_tokens,
                           struct error *error);

// Prints the links, and serves until SIGINT or SIGTERM. `timeout_seconds` is the watchdog's.
bool host_run(struct host *host, struct source *source, uint64_t timeout_seconds,
              struct error *error);

// After the source has stopped.
void host_close(struct host *host);
