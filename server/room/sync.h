// The one delay by which all of a hub's projectors lag behind the server's clock. A change is a
// ramp over server time that is announced before it starts, so they agree throughout.
#pragma once

#include "server/stream/hub/client.h"

struct delay_ramp {
  double from, to;   // seconds of delay
  double start, end; // on the server's clock
};

struct room_sync {
  struct delay_ramp ramp;
  double needed_at;   // when the delay was last not much more than the slowest link needs
  double recent_need; // the most that was needed since
};

void room_sync_init(struct room_sync *sync);
double room_sync_delay(const struct room_sync *sync, double time);

// Takes what the slowest projector needs. Returns whether there is a new ramp.
bool room_sync_follow(struct room_sync *sync, double need, double now);

// For when a client has said hello, or has gone. `clients` is the head of the hub's list.
void room_sync_greet(const struct room_sync *sync, struct client *clients, struct client *client);
void room_sync_part(const struct room_sync *sync, struct client *clients,
                    const struct client *gone);

// Takes the figures in a client's "clock" message.
void room_sync_report(struct room_sync *sync, struct client *clients, struct client *client,
                      const cJSON *message);
