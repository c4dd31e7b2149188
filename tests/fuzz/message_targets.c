// What clients, controllers and trackers send.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "server/cli/event_file.h"
#include "server/devices/osc_methods.h"
#include "server/devices/osc_packet.h"
#include "server/devices/osc_pattern.h"
#include "server/devices/tuio.h"
#include "server/host/messages.h"
#include "server/sensors/augmenta.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void check_event(const struct event *event) {
  assert(event->role == ROLE_OPERATOR ||
         (event->role == ROLE_GUEST && (event_is_touch(event) || event->type == EVENT_SKETCH)));
  const float *direction = event->direction.value;
  for (int k = 0; k < 3; k++)
    assert(isfinite(event->point.value[k]) && isfinite(event->origin.value[k]) &&
           isfinite(event->velocity.value[k]) && isfinite(event->position.value[k]));
  assert(!event->direction.given ||
         fabsf(hypotf(direction[0], hypotf(direction[1], direction[2])) - 1) < 1e-3f);
  assert(isfinite((float)event->radius.value) && isfinite((float)event->strength.value));
}

bool take_event(const cJSON *json, enum role role, struct error *error) {
  struct event event;
  if (!event_parse(json, role, &event, error))
    return false;
  check_event(&event);
  return true;
}

static bool apply(struct source *source, const struct event *event, struct error *error) {
  (void)source, (void)error;
  check_event(event);
  return true;
}

static void leave(struct source *source, uint32_t sender) {
  (void)source, (void)sender;
}

// A browser closes the connection at a text message that is not UTF-8.
static void check_answers(struct client *client) {
  for (struct packet *packet; (packet = outbox_take(&client->outbox)); shared_release(packet)) {
    const uint8_t *text = packet->data;
    for (size_t at = 0, length; at < packet->size; at += length) {
      length = text_character_length(text + at, packet->size - at);
      assert(length);
    }
  }
}

// One connection's messages.
void fuzz_control(struct reader input) {
  static struct tokens tokens;
  if (!tokens.version) {
    setenv("FIELDCAST_GUEST_TOKEN", "guest", true);
    setenv("FIELDCAST_OPERATOR_TOKEN", "operator", true);
    bool loaded = tokens_load(&tokens, ".", &(struct error){0});
    assert(loaded);
  }
  struct hub hub = {.source = &(struct source){apply, leave},
                    .tokens = &tokens,
                    .client_version = "",
                    .client_limit = 1,
                    .notices = cJSON_Parse("{\"room\":{\"projectors\":[{\"name\":\"front\"}]}}")};
  struct client client = {.wake = check_answers, .address = ""};
  struct room_sync sync;
  room_sync_init(&sync);
  hub_add(&hub, &client);
  for (struct reader message = {0}; next_part(&input, &message);)
    messages_receive(&(struct conversation){&hub, &sync, &client}, message.data, message.size);
  hub_remove(&hub, &client);
  cJSON_Delete(hub.notices);
  trust_list_free(&hub.trusted);
}

void fuzz_event_files(struct reader input) {
  int file = memory_file(input.data, input.size);
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  struct event_file events = {0};
  bool ok = event_file_read(&events, path, &(struct error){0});
  for (size_t i = 0; ok && i < events.count; i++) {
    check_event(&events.events[i].event);
    assert(!i || events.events[i - 1].tick <= events.events[i].tick);
  }
  event_file_free(&events);
  close(file);
}

static void on_osc(void *context, const char *address, const cJSON *arguments) {
  cJSON *event = NULL;
  if (osc_pattern_check(address, context))
    osc_pattern_matches(address, OSC_SET "ripples/speed");
  if (osc_to_event(address, arguments, &event, context) && event)
    take_event(event, ROLE_OPERATOR, context);
  cJSON_Delete(event);
}

void fuzz_osc(struct reader input) {
  osc_packet_read(input.data, input.size, on_osc, &(struct error){0}, &(struct error){0});
}

static void on_touch(void *context, const struct tuio_tracker *tracker,
                     struct tuio_cursor *cursor) {
  (void)context;
  for (int i = 0; i < TUIO_PROFILE_COUNT; i++)
    assert(tracker->profiles[i].count <= TUIO_CURSOR_LIMIT);
  assert(cursor->x >= 0 && cursor->x <= 1 && cursor->y >= 0 && cursor->y <= 1);
}

static void on_lift(void *context, struct tuio_cursor *cursor) {
  (void)context, (void)cursor;
}

struct tracker {
  struct tuio tuio;
  double now;
};

static void on_tuio(void *context, const char *address, const cJSON *arguments) {
  struct tracker *tracker = context;
  const char *host = strrchr(address, '@');
  char profile[32];
  snprintf(profile, sizeof profile, "%.*s", (int)strcspn(address, "@"), address);
  tuio_take(&tracker->tuio, host ? host : "here", profile, arguments, tracker->now,
            &(struct error){0});
}

// Packets, some time apart. An address may end in @ and the host that it came from.
void fuzz_tuio(struct reader input) {
  static struct tracker tracker;
  memset(&tracker, 0, sizeof tracker);
  tracker.tuio.touch = on_touch;
  tracker.tuio.lift = on_lift;
  for (struct reader packet = {0}; next_part(&input, &packet);) {
    tracker.now += 0.4;
    osc_packet_read(packet.data, packet.size, on_tuio, &tracker, &(struct error){0});
    tuio_tend(&tracker.tuio, tracker.now);
  }
  tuio_tend(&tracker.tuio, tracker.now + 1000);
  for (int i = 0; i < TUIO_TRACKER_LIMIT; i++)
    assert(!tracker.tuio.trackers[i].host[0]);
}

static void on_augmenta(void *context, const char *address, const cJSON *arguments) {
  struct augmenta *augmenta = context;
  augmenta_take(augmenta, address, arguments, 0, &(struct error){0});
  assert(augmenta->count >= 0 && augmenta->count <= SENSOR_TARGET_LIMIT);
  for (int i = 0; i < augmenta->count; i++)
    assert(isfinite(augmenta->targets[i].place[0] + augmenta->targets[i].place[1]));
}

void fuzz_augmenta(struct reader input) {
  struct augmenta augmenta = {0};
  for (struct reader packet = {0}; next_part(&input, &packet);)
    osc_packet_read(packet.data, packet.size, on_augmenta, &augmenta, &(struct error){0});
  augmenta_tend(&augmenta, 2);
  assert(!augmenta.count);
}
