// Makes a client of the hub out of a WebSocket.
#pragma once

#include "server/host/site.h"

void *stream_socket_open(struct site *site, struct websocket *socket,
                         const struct request *upgrade);
extern const struct socket_handler stream_socket_handler;
