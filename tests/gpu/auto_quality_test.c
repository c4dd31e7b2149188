// `--quality auto` with its real threads. The rules are set so that no outcome depends on how fast
// this machine is.
#include "protocol/support/clock.h"
#include "tests/gpu/live_server.h"
#include "tests/support/scenes.h"

#include <unistd.h>

// High asks for more texels than any atlas may have.
static const char *const POND = JSON({"scenes" : {"pond" : {
  "objects" : {"a" : {"shape" : "sphere", "segments" : 12}, "b" : {"shape" : "sphere", "segments" : 8}},
  "simulations" : {"waves" : {"type" : "wave", "on" : [ "a", "b" ], "resolution" : 2}},
  "quality" : {"low" : {"a.segments" : 8}, "high" : {"waves.method" : "atlas", "waves.resolution" : 512}}
}}});

// 200 substeps of 20,000 points, for 1,000 ticks a second.
static const char *const STORM = JSON({"scenes" : {"storm" : {
  "objects" : {"a" : {"shape" : "disc", "size" : 0.01, "rings" : 80}},
  "simulations" : {"waves" : {"type" : "wave", "on" : "a", "resolution" : 2, "speed" : 20}},
  "quality" : {"low" : {"a.rings" : 2, "waves.speed" : 0}}
}}});

static bool had_setback_at(struct live_server *server, const char *level) {
  struct measurements kept;
  measurements_open(&kept, server->folder.text);
  bool found = kept.count == 1 && kept.items->setbacks == 1 &&
               !strcmp(quality_names[kept.items->level], level);
  measurements_free(&kept);
  return found;
}

static void await(struct live_server *server, bool (*holds)(struct live_server *, const char *),
                  const char *level) {
  for (double deadline = clock_seconds() + 120; !holds(server, level); usleep(2000)) {
    require(clock_seconds() < deadline, "gave up waiting for %s", level);
    uv_run(&server->loop, UV_RUN_NOWAIT);
  }
}

static const struct level_rules EAGER = {
    .look_seconds = 0.05, .usable_load = INFINITY, .overload_seconds = INFINITY};
static const struct level_rules IDLE = {.look_seconds = 1000};

TEST(it_goes_up_as_far_as_loads_and_starts_there_next_time_on_the_same_machine) {
  struct live_server *server = live_server_start(POND, "up", test_device(), true, 200, EAGER);
  await(server, live_server_runs_at, "medium");
  assert_true(had_setback_at(server, "medium"));
  live_server_stop(server);

  server = live_server_start(POND, "up", test_device(), true, 200, IDLE);
  assert_true(live_server_runs_at(server, "medium"));
  live_server_stop(server);
  struct gpu_device updated = *test_device();
  updated.driver[0] ^= 1;
  server = live_server_start(POND, "up", &updated, true, 200, IDLE);
  assert_true(live_server_runs_at(server, "low"));
  live_server_stop(server);
}

TEST(a_level_that_takes_too_long_in_its_trial_is_never_shown) {
  struct level_rules rules = EAGER;
  rules.usable_load = 1e-6;
  struct live_server *server = live_server_start(POND, "stays", test_device(), true, 200, rules);
  await(server, had_setback_at, "low");
  struct running_level running;
  assert_true(director_running_level(server->live.director, &running));
  assert_true(running.epoch == 1 && running.target == QUALITY_LOW);
  live_server_stop(server);
}

TEST(it_goes_down_when_the_machine_falls_behind) {
  struct level_rules rules = {.look_seconds = 0.05,
                              .note_seconds = INFINITY,
                              .spare_seconds = INFINITY,
                              .overload_seconds = 0.1};
  struct live_server *server = live_server_start(STORM, "down", test_device(), false, 1000, rules);
  await(server, had_setback_at, "low");
  await(server, live_server_runs_at, "low");
  live_server_stop(server);
}
