// What clients say on the stream's WebSocket: a connection's own messages, and events.
#pragma once

#include "server/room/sync.h"
#include "server/stream/hub/hub.h"

// One connection, and the parts that its messages are for.
struct conversation {
  struct hub *hub;
  struct room_sync *sync;
  struct client *client;
};

// One whole text message.
void messages_receive(const struct conversation *with, const void *text, size_t size);
