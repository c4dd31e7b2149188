// `--quality auto` with its real threads. The rules are set so that no outcome depends on how fast
// this machine is.
#include "protocol/support/clock.h"
#include "server/live/live.h"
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

struct server {
  uv_loop_t loop;
  struct feed feed;
  struct live live;
  struct path folder;
};

static void on_announce(void *server, struct manifest *manifest) {
  ((struct server *)server)->feed.ready_epoch = manifest->epoch;
}

static void on_notice(void *server, const cJSON *message) {
  (void)server, (void)message;
}

static void on_bundle(void *server, const struct bundle *bundle) {
  (void)server, (void)bundle;
}

static struct server *start(const char *text, const char *folder, const struct gpu_device *device,
                            bool low, double rate, struct level_rules rules) {
  struct error error;
  struct json_document document;
  struct show show;
  struct server *server = allocate(1, sizeof *server);
  server->folder = scratch_path(folder);
  assert_ok(folder_create(server->folder.text, 0700, &error) &&
            json_parse(&document, "show.json", text, strlen(text), &error) &&
            show_read(&show, &document, low, &error));
  json_free(&document);
  uv_loop_init(&server->loop);
  feed_start(
      &server->feed, &server->loop,
      (struct feed_listener){
          .announce = on_announce, .notice = on_notice, .bundle = on_bundle, .context = server});
  struct scene_setup setup = {device, 1, rate, .state_folder = server->folder.text};
  assert_ok(
      live_start(&server->live, director_create(&show, rate), setup, rules, &server->feed, &error));
  return server;
}

static void stop(struct server *server) {
  live_stop(&server->live);
  feed_stop(&server->feed);
  uv_run(&server->loop, UV_RUN_DEFAULT);
  uv_loop_close(&server->loop);
  free(server);
}

static bool runs_at(struct server *server, const char *level) {
  cJSON *state = director_state(server->live.director);
  bool same = !strcmp(json_text(state, "quality", ""), level);
  cJSON_Delete(state);
  return same;
}

static bool had_setback_at(struct server *server, const char *level) {
  struct measurements kept;
  measurements_open(&kept, server->folder.text);
  bool found = kept.count == 1 && kept.items->setbacks == 1 &&
               !strcmp(quality_names[kept.items->level], level);
  measurements_free(&kept);
  return found;
}

static void await(struct server *server, bool (*holds)(struct server *, const char *),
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
  struct server *server = start(POND, "up", test_device(), true, 200, EAGER);
  await(server, runs_at, "medium");
  assert_true(had_setback_at(server, "medium"));
  stop(server);

  server = start(POND, "up", test_device(), true, 200, IDLE);
  assert_true(runs_at(server, "medium"));
  stop(server);
  struct gpu_device updated = *test_device();
  updated.driver[0] ^= 1;
  server = start(POND, "up", &updated, true, 200, IDLE);
  assert_true(runs_at(server, "low"));
  stop(server);
}

TEST(a_level_that_takes_too_long_in_its_trial_is_never_shown) {
  struct level_rules rules = EAGER;
  rules.usable_load = 1e-6;
  struct server *server = start(POND, "stays", test_device(), true, 200, rules);
  await(server, had_setback_at, "low");
  struct running_level running;
  assert_true(director_running_level(server->live.director, &running));
  assert_true(running.epoch == 1 && running.target == QUALITY_LOW);
  stop(server);
}

TEST(it_goes_down_when_the_machine_falls_behind) {
  struct level_rules rules = {.look_seconds = 0.05,
                              .note_seconds = INFINITY,
                              .spare_seconds = INFINITY,
                              .overload_seconds = 0.1};
  struct server *server = start(STORM, "down", test_device(), false, 1000, rules);
  await(server, had_setback_at, "low");
  await(server, runs_at, "low");
  stop(server);
}
