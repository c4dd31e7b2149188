// The hub beside a bare libwebsockets broadcast of the same bytes. Each server is a child process,
// which answers a byte on a pipe with its costs so far.
#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "server/host/site.h"
#include "server/net/address.h"
#include "tests/bench/audience.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"

#include <libwebsockets.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FRAME_SIZE = 40000, LIGHT_FRAME_SIZE = 500, VIEWERS = 200, CROWD = 1000, ROUNDS = 3 };
#define SECONDS 3.0

struct costs {
  double loop_seconds, encode_seconds, ticks, resident;
};

static struct {
  uv_loop_t loop;
  int control;
  size_t frame_size;
  double due;
  void (*tick)(void);
  struct hub hub;
  struct manifest *manifest;
  struct lws_context *context;
  struct lws *sockets[VIEWERS];
  int socket_count;
  uint8_t frame[LWS_PRE + FRAME_SIZE];
} child;

static void tell_costs(uv_poll_t *poll, int status, int events) {
  (void)poll, (void)status, (void)events;
  struct timespec used;
  size_t resident;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  uv_resident_set_memory(&resident);
  const struct hub_totals *totals = &child.hub.totals;
  struct costs costs = {(double)used.tv_sec + 1e-9 * (double)used.tv_nsec,
                        totals->stage_seconds[STAGE_PREDICT] +
                            totals->stage_seconds[STAGE_COMPRESS],
                        (double)totals->snapshots, (double)resident};
  require(read(child.control, &(char){0}, 1) == 1 && write(child.control, &costs, sizeof costs) > 0,
          "the pipe broke");
}

static void on_timer(uv_timer_t *timer) {
  child.tick();
  child.due = fmax(child.due + 1.0 / 60, clock_seconds() - 0.05);
  uv_update_time(&child.loop);
  uv_timer_start(timer, on_timer, (uint64_t)fmax(1000 * (child.due - clock_seconds()), 1), 0);
}

// Noise, which no codec can shrink.
static void hub_tick(void) {
  static uint64_t random;
  struct snapshot *snapshot = snapshot_create(child.manifest, (struct moment){0});
  struct samples *samples = snapshot->channels[0] =
      samples_create(&child.manifest->channels[0], (uint32_t)child.frame_size);
  memcpy(samples->data, child.frame + random_below(&random, LWS_PRE), child.frame_size);
  child.frame[LWS_PRE]++;
  feed_push(&child.hub.feed, snapshot);
}

static void ignore_leaving(struct source *source, uint32_t sender) {
  (void)source, (void)sender;
}

static int start_hub(void) {
  static struct tokens tokens = {.version = 1};
  static struct source source = {.leave = ignore_leaving};
  static struct show_site site;
  struct error error;
  struct assets assets = {0};
  struct channel_format format = {"noise", SAMPLE_BYTE,     0, (uint32_t)child.frame_size,
                                  1,       .discrete = true};
  cJSON *scene = json_message("scene");
  cJSON_AddNumberToObject(scene, "epoch", 1);
  cJSON_AddItemToArray(cJSON_AddArrayToObject(scene, "channels"),
                       channel_format_to_json(&format, &assets));
  child.manifest = manifest_create(scene, &assets, &error);
  child.tick = hub_tick;
  hub_start(&child.hub, &child.loop, &tokens, "");
  child.hub.source = &source;
  show_site_init(&site, &child.hub);
  struct address address = {"127.0.0.1"};
  int listener = address_bind(&address, SOCK_STREAM, "", &error);
  assert_ok(listener >= 0 && web_server_start(&site.web, &child.loop, &site.site, listener, NULL,
                                              (struct web_settings){{""}}, &error));
  return address.port;
}

static int on_bare_activity(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                            size_t size) {
  (void)user, (void)in, (void)size;
  if (reason == LWS_CALLBACK_ESTABLISHED && child.socket_count < VIEWERS)
    child.sockets[child.socket_count++] = wsi;
  require(reason != LWS_CALLBACK_CLOSED, "a viewer left the bare broadcast");
  return 0;
}

static const struct lws_protocols bare_protocols[] = {
    {"bare", on_bare_activity, .tx_packet_size = 2 * (size_t)FRAME_SIZE}, {0}};

// As the hub does, it writes without waiting for a writable callback.
static void bare_tick(void) {
  for (int i = 0; i < child.socket_count; i++)
    if (!lws_partial_buffered(child.sockets[i]))
      lws_write(child.sockets[i], child.frame + LWS_PRE, child.frame_size, LWS_WRITE_BINARY);
}

static int start_bare(void) {
  lws_set_log_level(0, NULL);
  struct lws_context_creation_info info = {.iface = "127.0.0.1",
                                           .protocols = bare_protocols,
                                           .foreign_loops = (void *[]){&child.loop},
                                           .options = LWS_SERVER_OPTION_LIBUV |
                                                      LWS_SERVER_OPTION_DISABLE_IPV6,
                                           .gid = -1,
                                           .uid = -1};
  child.context = lws_create_context(&info);
  require(child.context, "libwebsockets does not start");
  child.tick = bare_tick;
  return lws_get_vhost_listen_port(lws_get_vhost_by_name(child.context, "default"));
}

struct server {
  pid_t process;
  int control, port;
};

static struct server start_server(int (*start)(void), size_t frame_size) {
  int ends[2];
  require(!socketpair(AF_UNIX, SOCK_STREAM, 0, ends), "there is no pipe");
  struct server server = {fork(), ends[0]};
  if (server.process) {
    close(ends[1]);
    require(read(server.control, &server.port, sizeof server.port) > 0, "the server did not start");
    return server;
  }
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  child.control = ends[1];
  child.frame_size = frame_size;
  for (uint64_t random = 1, i = 0; i < sizeof child.frame; i++)
    child.frame[i] = (uint8_t)random_bits(&random);
  uv_poll_t poll;
  uv_timer_t timer;
  uv_loop_init(&child.loop);
  require(write(child.control, &(int){start()}, sizeof(int)) > 0, "the pipe broke");
  uv_poll_init(&child.loop, &poll, child.control);
  uv_poll_start(&poll, UV_READABLE, tell_costs);
  uv_timer_init(&child.loop, &timer);
  on_timer(&timer);
  _exit(uv_run(&child.loop, UV_RUN_DEFAULT));
}

static struct costs costs_of(const struct server *server) {
  struct costs costs;
  require(write(server->control, "?", 1) == 1 &&
              read(server->control, &costs, sizeof costs) == sizeof costs,
          "the server has gone");
  return costs;
}

struct result {
  double seconds_a_frame, frames_a_second, encode_seconds, bytes_a_viewer;
};

static struct result measure(int (*start)(void), size_t frame_size, int viewers) {
  struct server server = start_server(start, frame_size);
  struct audience audience;
  struct costs empty = costs_of(&server);
  audience_join(&audience, server.port, viewers, start == start_hub);
  audience_watch(&audience, SECONDS);
  struct costs before = costs_of(&server);
  audience_watch(&audience, SECONDS);
  struct costs after = costs_of(&server);
  kill(server.process, SIGKILL);
  waitpid(server.process, NULL, 0);
  close(server.control);
  audience_leave(&audience);
  return (struct result){(after.loop_seconds - before.loop_seconds) / (double)audience.frames,
                         (double)audience.frames / viewers / SECONDS,
                         (after.encode_seconds - before.encode_seconds) /
                             fmax(after.ticks - before.ticks, 1),
                         (after.resident - empty.resident) / viewers};
}

int main(void) {
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){4096, 4096});
  double hubs[ROUNDS], bares[ROUNDS], rates[ROUNDS], encodings[ROUNDS], lone_encodings[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    struct result hub = measure(start_hub, FRAME_SIZE, VIEWERS);
    hubs[round] = hub.seconds_a_frame;
    rates[round] = hub.frames_a_second;
    encodings[round] = hub.encode_seconds;
    lone_encodings[round] = measure(start_hub, FRAME_SIZE, 1).encode_seconds;
    bares[round] = measure(start_bare, FRAME_SIZE, VIEWERS).seconds_a_frame;
  }
  report("Bare broadcast, for each 40 kB frame delivered", 1e6 * quantile(bares, ROUNDS, 0.5),
         "µs");
  report("The hub, acknowledgements included", 1e6 * quantile(hubs, ROUNDS, 0.5), "µs");
  report_at_most("Hub over bare broadcast",
                 quantile(hubs, ROUNDS, 0.5) / quantile(bares, ROUNDS, 0.5), "×", 1.25);
  report_at_least("Frames for each of 200 viewers", quantile(rates, ROUNDS, 0.5), "a second", 59.5);
  report("Encoding a tick for 1 viewer", 1e6 * quantile(lone_encodings, ROUNDS, 0.5), "µs");
  report("Encoding a tick for 200", 1e6 * quantile(encodings, ROUNDS, 0.5), "µs");
  report("Encoding for 200 over encoding for 1",
         quantile(encodings, ROUNDS, 0.5) / quantile(lone_encodings, ROUNDS, 0.5), "×");
  struct result crowd = measure(start_hub, LIGHT_FRAME_SIZE, CROWD);
  report_at_most("Memory for each of 1,000 viewers of a light scene", crowd.bytes_a_viewer / 1000,
                 "kB", 100);
  report("Frames for each of them", crowd.frames_a_second, "a second");
}
