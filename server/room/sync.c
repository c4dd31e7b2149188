#include "server/room/sync.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/thread.h"
#include "server/show/room/room.h"

#include <math.h>

#define FIRST_DELAY 0.05
// A projector that needs more stutters, rather than make the whole room slow to answer.
#define LONGEST_DELAY 0.25
#define MARGIN 0.005
#define WARNING_SECONDS 0.3
// The show runs this much slower or faster during a ramp.
#define RISE_RATE 0.1
#define FALL_RATE 0.02
#define CALM_SECONDS 5.0
#define DETAIL_RAMP_SECONDS 0.8

void room_sync_init(struct room_sync *sync) {
  *sync = (struct room_sync){{FIRST_DELAY, FIRST_DELAY}, {1, 1}, .needed_at = NAN};
}

double room_sync_delay(const struct room_sync *sync, double time) {
  const struct sync_ramp *ramp = &sync->ramp;
  if (time >= ramp->end)
    return ramp->to;
  return ramp->from +
         (ramp->to - ramp->from) * fmax(time - ramp->start, 0) / (ramp->end - ramp->start);
}

bool room_sync_follow(struct room_sync *sync, double need, double now) {
  assert(sync->ramp.start <= sync->ramp.end && sync->ramp.to <= LONGEST_DELAY + MARGIN);
  double delay = sync->ramp.to;
  need = fmin(need, LONGEST_DELAY - MARGIN);
  sync->recent_need = fmax(sync->recent_need, need);
  if (need > delay - 2 * MARGIN || isnan(sync->needed_at)) {
    sync->needed_at = now;
    sync->recent_need = 0;
  }
  bool rise = need > delay, fall = now - sync->needed_at > CALM_SECONDS;
  // One ramp at a time: clients would hear at different moments that one was cut short.
  if (now < sync->ramp.end + WARNING_SECONDS || !(rise || fall))
    return false;
  double to = rise ? need + MARGIN : fmax(sync->recent_need + MARGIN, delay - 2 * FALL_RATE);
  double start = now + WARNING_SECONDS;
  sync->ramp = (struct sync_ramp){delay, to, start,
                                  start + fabs(to - delay) / (rise ? RISE_RATE : FALL_RATE)};
  sync->needed_at = NAN;
  return true;
}

bool room_sync_follow_detail(struct room_sync *sync, double detail, double now) {
  assert(detail > 0 && detail <= 1);
  if (detail == sync->detail.to || now < sync->detail.end + WARNING_SECONDS)
    return false;
  double start = now + WARNING_SECONDS;
  sync->detail = (struct sync_ramp){sync->detail.to, detail, start, start + DETAIL_RAMP_SECONDS};
  return true;
}

static double least_detail(const struct client *clients) {
  double least = 1;
  for (const struct client *client = clients; client; client = client->next)
    if (client->trusted && client->watched[0] && client->drawing.level)
      least = fmin(least, client->drawing.detail);
  return least;
}

static void add_ramp(cJSON *json, const struct sync_ramp *ramp) {
  cJSON_AddNumberToObject(json, "from", ramp->from);
  cJSON_AddNumberToObject(json, "to", ramp->to);
  cJSON_AddNumberToObject(json, "start", ramp->start);
  cJSON_AddNumberToObject(json, "end", ramp->end);
}

static bool listens(const struct client *client) {
  return client->greeted && (client_is_projector(client) || client->role == ROLE_OPERATOR);
}

// After a change by `cause`, or with NULL a new ramp. The comings and goings of strangers cost the
// walls nothing.
static bool is_concerned(const struct client *client, const struct client *cause) {
  return listens(client) && (!cause || cause == client || cause->trusted ||
                             (client_is_projector(cause) && client->role == ROLE_OPERATOR));
}

static void tell(const struct room_sync *sync, struct client *clients, const struct client *cause) {
  ASSERT_THREAD(THREAD_LOOP);
  cJSON *message = json_message("sync"), *names = cJSON_AddArrayToObject(message, "projectors");
  add_ramp(message, &sync->ramp);
  add_ramp(cJSON_AddObjectToObject(message, "detail"), &sync->detail);
  int count = 0;
  for (int trusted = 1; trusted >= 0; trusted--)
    for (const struct client *client = clients; client; client = client->next)
      if (client_is_projector(client) && client->trusted == trusted && count++ < PROJECTOR_LIMIT)
        cJSON_AddItemToArray(names, cJSON_CreateString(client->name));
  struct packet *packet = packet_from_json(message);
  for (struct client *client = clients; client; client = client->next)
    if (is_concerned(client, cause))
      client_send(client, packet);
  shared_release(packet);
  cJSON_Delete(message);
}

void room_sync_greet(const struct room_sync *sync, struct client *clients, struct client *client) {
  if (listens(client))
    tell(sync, clients, client);
}

void room_sync_part(const struct room_sync *sync, struct client *clients,
                    const struct client *gone) {
  if (client_is_projector(gone))
    tell(sync, clients, gone);
}

void room_sync_report(struct room_sync *sync, struct client *clients, struct client *client,
                      const cJSON *message) {
  double error = json_number(message, "error", client->clock_error),
         need = json_number(message, "needs", -1), most = 0;
  client->clock_error = CLAMPED(error, 0, 60);
  // Projectors ask for the time ten times a second, so this needs no timer of its own.
  if (client_is_projector(client) &&
      room_sync_follow_detail(sync, least_detail(clients), clock_seconds()))
    tell(sync, clients, NULL);
  if (need < 0)
    return;
  client->needed_delay = fmin(need, 60);
  if (!client->trusted)
    return;
  for (const struct client *other = clients; other; other = other->next)
    if (other->trusted && other->watched[0])
      most = fmax(most, other->needed_delay);
  if (most > 0 && room_sync_follow(sync, most, clock_seconds()))
    tell(sync, clients, NULL);
}
