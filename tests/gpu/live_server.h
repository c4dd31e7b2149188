// A live show with its real threads and feed, but no hub, so that its rules of quality can be set.
#pragma once

#include "server/live/live.h"
#include "tests/support/testing.h"

struct live_server {
  uv_loop_t loop;
  struct feed feed;
  struct live live;
  struct path folder;
};

// `text` is a show, and `folder` names its state folder in the scratch folder. Its scenes start at
// `low` or else at medium. The caller runs the loop.
struct live_server *live_server_start(const char *text, const char *folder,
                                      const struct gpu_device *device, bool low, double rate,
                                      struct level_rules rules);
void live_server_stop(struct live_server *server);

bool live_server_runs_at(struct live_server *server, const char *level);
