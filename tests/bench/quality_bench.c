// `--quality auto` on a pond whose levels are each about eight times the work of the one below,
// with the rules for a GPU. The peer of its first tick is that of a server that measures nothing.
#include "tests/bench/figures.h"
#include "tests/gpu/live_server.h"
#include "tests/support/scenes.h"

#include <unistd.h>

static const char *const POND = JSON({"scenes" : {"pond" : {
  "look" : {"camera" : [0, 3, 3], "target" : [0, 0, 0]},
  "objects" : {"water" : {"shape" : "disc", "size" : 4, "rings" : 80}},
  "simulations" : {"waves" : {"type" : "wave", "on" : "water", "resolution" : 2, "rain" : 5}},
  "quality" : {"low" : {"water.rings" : 40}, "high" : {"water.rings" : 160}, "ultra" : {"water.rings" : 320}}
}}});

static void wait_a_moment(struct live_server *server) {
  uv_run(&server->loop, UV_RUN_NOWAIT);
  usleep(1000);
}

static double start_seconds(const char *folder, struct level_rules rules) {
  double started = clock_seconds();
  struct live_server *server = live_server_start(POND, folder, test_device(), true, 60, rules);
  while (!server->live.ticker.ticks)
    wait_a_moment(server);
  double seconds = clock_seconds() - started;
  live_server_stop(server);
  return seconds;
}

struct span {
  double ticks_a_second, longest_gap;
};

static struct span watch(struct live_server *server, double seconds) {
  uint64_t first = server->live.ticker.ticks, last = first;
  double started = clock_seconds(), last_at = started, longest = 0;
  for (double now; (now = clock_seconds()) < started + seconds; wait_a_moment(server)) {
    longest = fmax(longest, now - last_at);
    last_at = server->live.ticker.ticks != last ? now : last_at;
    last = server->live.ticker.ticks;
  }
  return (struct span){(double)(last - first) / seconds, longest};
}

int main(void) {
  const struct level_rules rules = level_rules_for(false), idle = {.look_seconds = 1000};
  double plain = INFINITY, measuring = INFINITY;
  for (int round = 0; round < 5; round++) {
    plain = fmin(plain, start_seconds("plain", idle));
    measuring = fmin(measuring, start_seconds("measuring", rules));
  }
  report_at_most("first tick with auto, over that without", measuring / plain, "times", 1.2);

  struct live_server *server = live_server_start(POND, "pond", test_device(), true, 60, rules);
  struct span trying = watch(server, 22), settled = watch(server, 5);
  report_at_least("while higher levels are tried", trying.ticks_a_second, "ticks a second", 59);
  report("the longest wait for a tick meanwhile", 1000 * trying.longest_gap, "ms");
  for (int level = 0; level < QUALITY_COUNT; level++)
    if (live_server_runs_at(server, quality_names[level]))
      report("the level chosen", level + 1, "of 4");
  report_at_least("at that level", settled.ticks_a_second, "ticks a second", 59.5);
  live_server_stop(server);
  return 0;
}
