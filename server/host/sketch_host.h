// Follows the director's gallery. On libuv's pool it inflates new sketches and saves them, and on
// the loop's thread it tells the pages of their bodies.
#pragma once

#include "server/live/director/director.h"
#include "server/stream/hub/hub.h"

struct sketch_host;

// Gives the director the saved sketches.
struct sketch_host *sketch_host_start(struct hub *hub, struct director *director,
                                      const char *state_folder);

// Call it often.
void sketch_host_follow(struct sketch_host *host);

// Finishes saving, and frees it.
void sketch_host_stop(struct sketch_host *host);
