// The one delay by which all of a hub's projectors lag behind the server's clock, and the one
// detail that they draw with. A change is a ramp over server time that is announced before it
// starts, so they agree throughout.
#pragma once

#include "server/stream/hub/client.h"

struct sync_ramp {
  double from, to;
  double start, end; // on the server's clock
};

struct room_sync {
  struct sync_ramp ramp; // of the delay, in seconds
  struct sync_ramp detail;
  double needed_at;   // when the delay was last not much more than the slowest link needs
  double recent_need; // the most that was needed since
};

void room_sync_init(struct room_sync *sync);
double room_sync_delay(const struct room_sync *sync, double time);

// Takes what the slowest projector needs. Returns whether there is a new ramp.
bool room_sync_follow(struct room_sync *sync, double need, double now);

// Takes the least detail that a projector can afford. Returns whether there is a new ramp.
bool room_sync_follow_detail(struct room_sync *sync, double detail, double now);

// For when a client has said hello, or has gone. `clients` is the head of the hub's list.
void room_sync_greet(const struct room_sync *sync, struct client *clients, struct client *client);
void room_sync_part(const struct room_sync *sync, struct client *clients,
                    const struct client *gone);

// Takes the figures in a client's "clock" message.
void room_sync_report(struct room_sync *sync, struct client *clients, struct client *client,
                      const cJSON *message);
