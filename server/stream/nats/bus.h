// A connection to NATS that keeps trying, and says in the log when it comes and goes. It is the
// only code that knows libnats, which a build may lack.
#pragma once

#include "protocol/support/bytes.h"
#include "protocol/support/error.h"

struct bus;

struct bus_message {
  const void *data;
  size_t size;
  const char *reply; // NULL if none is wanted
};

typedef void bus_handler(void *context, const struct bus_message *message);

// Subjects are PREFIX.NAME. The URL may hold a user and password, or a token;
// FIELDCAST_NATS_CREDENTIALS may name a credentials file, and FIELDCAST_NATS_CA a certificate to
// trust. A server that is not there yet is no failure; one that refuses the credentials is.
struct bus *bus_open(const char *url, const char *prefix, struct error *error);

// No handler runs once this has returned. Sending still works.
void bus_stop_listening(struct bus *bus);
void bus_close(struct bus *bus);

// The handler runs on a thread of its own. Messages that it is too slow for are dropped.
void bus_listen(struct bus *bus, const char *name, bus_handler *handle, void *context);

// The largest message that the server takes, or 0 while there is no connection.
size_t bus_payload_limit(struct bus *bus);

// These give up at once while there is no connection, rather than keep stale messages for later.
bool bus_send(struct bus *bus, const char *name, const void *data, size_t size);
void bus_answer(struct bus *bus, const struct bus_message *question, const void *data, size_t size);

// Appends the answer.
bool bus_ask(struct bus *bus, const char *name, const struct bytes *question, double timeout,
             struct bytes *answer, struct error *error);
