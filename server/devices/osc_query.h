// OSCQuery: lets controllers list the OSC addresses over HTTP, and follow their values over a
// WebSocket. All of it runs on the loop.
#pragma once

#include "server/devices/osc_tree.h"
#include "server/devices/udp_input.h"
#include "server/net/endpoint.h"

struct osc_query {
  struct endpoint endpoint; // first, so that one converts to the other
  struct director *director;
  struct udp_input *osc; // takes the packets that come over sockets
  cJSON *tree;           // as the sockets last heard of it
  uint64_t version;
  struct osc_listener *listeners;
  uv_timer_t timer;
  bool closed;
};

// `listener` is a listening TCP socket or -1, for the web server to take over with the endpoint.
// Close it before the loop runs without the director, and keep it until the web server is freed.
void osc_query_open(struct osc_query *query, uv_loop_t *loop, struct udp_input *osc, int listener);
void osc_query_close(struct osc_query *query);

// The rest is between osc_query.c and osc_query_socket.c.

// Brings the tree up to date, and tells the sockets what has changed.
void osc_query_refresh(struct osc_query *query);

void osc_listeners_tell_changes(struct osc_query *query, const cJSON *before);
void *osc_listener_open(struct endpoint *endpoint, struct endpoint_socket *socket, const char *host,
                        bool is_page);
void osc_listener_receive(void *state, const void *data, size_t size, bool binary);
void osc_listener_close(void *state);
