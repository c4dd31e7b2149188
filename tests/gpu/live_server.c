#include "tests/gpu/live_server.h"

static void on_announce(void *server, struct manifest *manifest) {
  ((struct live_server *)server)->feed.ready_epoch = manifest->epoch;
}

static void on_notice(void *server, const cJSON *message) {
  (void)server, (void)message;
}

static void on_bundle(void *server, const struct bundle *bundle) {
  (void)server, (void)bundle;
}

struct live_server *live_server_start(const char *text, const char *folder,
                                      const struct gpu_device *device, bool low, double rate,
                                      struct level_rules rules) {
  struct error error;
  struct json_document document;
  struct show show;
  struct live_server *server = allocate(1, sizeof *server);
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

void live_server_stop(struct live_server *server) {
  live_stop(&server->live);
  feed_stop(&server->feed);
  uv_run(&server->loop, UV_RUN_DEFAULT);
  uv_loop_close(&server->loop);
  free(server);
}

bool live_server_runs_at(struct live_server *server, const char *level) {
  cJSON *state = director_state(server->live.director);
  bool same = !strcmp(json_text(state, "quality", ""), level);
  cJSON_Delete(state);
  return same;
}
