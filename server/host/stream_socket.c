#include "server/host/stream_socket.h"

#include "protocol/support/memory.h"
#include "server/host/messages.h"
#include "server/net/websocket.h"

#include <stdlib.h>

#define HELLO_SECONDS 10.0
// A client's fingers are lifted when it has been quiet for so long.
#define TOUCH_SILENCE_SECONDS 1.5

_Static_assert((int)OUTGOING_PREFIX_SIZE <= (int)PACKET_PREFIX_SIZE,
               "packets are written as they lie");

struct stream_socket {
  struct client client; // first, so that one converts to the other
  struct conversation conversation;
  struct websocket *socket;
  bool link_was_empty; // at the last ping
};

static void wake(struct client *client) {
  struct websocket *socket = ((struct stream_socket *)client)->socket;
  socket->urgent = client->privileged;
  socket->close_reason = client->close_reason;
  websocket_wake(socket);
}

void *stream_socket_open(struct site *site, struct websocket *socket,
                         const struct request *upgrade) {
  struct show_site *owner = (struct show_site *)site;
  struct tokens *tokens = owner->hub->tokens;
  struct stream_socket *own = allocate(1, sizeof *own);
  own->client =
      (struct client){.wake = wake,
                      .has_projector_token = tokens_is_projectors(tokens, upgrade->token),
                      .address = upgrade->peer->address,
                      .may_be_proxied = upgrade->may_be_proxied,
                      .is_local = upgrade->peer->is_loopback && !upgrade->forwarded,
                      .address_limit = web_server_address_limit(&owner->web, upgrade->peer)};
  own->conversation = (struct conversation){owner->hub, &owner->sync, &own->client};
  own->socket = socket;
  struct error ignored; // a hello may still bring a good token
  tokens_check(tokens, upgrade->token, &own->client.role, &ignored);
  hub_add(owner->hub, &own->client);
  return own;
}

static void receive(void *state, const void *text, size_t size) {
  struct stream_socket *own = state;
  if (text) {
    messages_receive(&own->conversation, text, size);
    return;
  }
  struct error error;
  error_set(&error, ERROR_TOO_LARGE, "a message may be at most %d bytes long",
            WEBSOCKET_MESSAGE_LIMIT);
  client_send_error(&own->client, &error, NULL);
}

static bool take(void *state, struct outgoing *message, bool *more) {
  struct outbox *outbox = &((struct stream_socket *)state)->client.outbox;
  struct packet *packet = outbox_take(outbox);
  if (packet)
    *message = (struct outgoing){packet->data, packet->size, packet_is_text(packet), packet};
  *more = !outbox_is_empty(outbox);
  return packet != NULL;
}

static void pinged(void *state) {
  struct stream_socket *own = state;
  own->link_was_empty = !own->client.flow.count;
}

static void ponged(void *state, double round_trip) {
  struct stream_socket *own = state;
  flow_round_trip(&own->client.flow, round_trip, own->link_was_empty);
}

static void tend(void *state, double now) {
  struct stream_socket *own = state;
  struct client *client = &own->client;
  struct source *source = own->conversation.hub->source;
  if (!client->greeted && now - own->socket->opened_at > HELLO_SECONDS)
    client_close(client, "no hello");
  if (client->touched_at > 0 && now - own->socket->heard_at > TOUCH_SILENCE_SECONDS && source) {
    cJSON *release = json_message(event_name(EVENT_RELEASE));
    source_submit(source, release, client->role, client->id, &(struct error){0});
    cJSON_Delete(release);
    client->touched_at = 0;
  }
  own->socket->closely_watched = client->touched_at > 0;
}

static void close_client(void *state) {
  struct stream_socket *own = state;
  struct hub *hub = own->conversation.hub;
  hub_remove(hub, &own->client);
  if (hub->source)
    room_sync_part(own->conversation.sync, hub->clients, &own->client);
  free(own);
}

const struct socket_handler stream_socket_handler = {receive, take, pinged,
                                                     ponged,  tend, close_client};
