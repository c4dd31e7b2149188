#include "server/nats/bus.h"

#ifdef HAVE_NATS

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/support/log.h"

#include <nats/nats.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { LISTENER_LIMIT = 4, PENDING_MESSAGE_LIMIT = 4096, PENDING_BYTE_LIMIT = 64 << 20 };
enum { RETRY_MILLISECONDS = 250, PING_MILLISECONDS = 3000, WRITE_MILLISECONDS = 2000 };

struct listener {
  struct bus *bus;
  natsSubscription *subscription;
  bus_handler *handle;
  void *context;
  pthread_t thread;
};

struct bus {
  natsConnection *connection;
  char prefix[128];
  struct listener listeners[LISTENER_LIMIT];
  int listener_count;
  atomic_bool stopping;
};

struct subject {
  char text[160];
};

static struct subject subject_of(const struct bus *bus, const char *name) {
  struct subject subject;
  snprintf(subject.text, sizeof subject.text, "%s.%s", bus->prefix, name);
  return subject;
}

// These run on libnats's threads, perhaps after the bus has closed, so they are given none of it.
static void on_connected(natsConnection *connection, void *unused) {
  (void)unused;
  if (natsConnection_Status(connection) == NATS_CONN_STATUS_CONNECTED)
    log_info("NATS is connected");
}

static void on_disconnected(natsConnection *connection, void *unused) {
  (void)unused;
  if (!natsConnection_IsClosed(connection))
    log_warning("NATS has gone; trying again");
}

static void on_error(natsConnection *connection, natsSubscription *subscription, natsStatus status,
                     void *unused) {
  (void)connection, (void)subscription, (void)unused;
  static _Atomic double quiet_until;
  if (clock_seconds() < quiet_until)
    return;
  quiet_until = clock_seconds() + 60;
  log_warning("NATS: %s", natsStatus_GetText(status));
}

static natsStatus configure(natsOptions *options, const char *url) {
  const char *credentials = getenv("FIELDCAST_NATS_CREDENTIALS"),
             *authority = getenv("FIELDCAST_NATS_CA");
  natsOptions_SetName(options, "fieldcast");
  natsOptions_SetSendAsap(options, true);
  natsOptions_SetMaxReconnect(options, -1);
  natsOptions_SetReconnectWait(options, RETRY_MILLISECONDS);
  natsOptions_SetPingInterval(options, PING_MILLISECONDS);
  natsOptions_SetWriteDeadline(options, WRITE_MILLISECONDS);
  natsOptions_SetFailRequestsOnDisconnect(options, true);
  natsOptions_SetDisconnectedCB(options, on_disconnected, NULL);
  natsOptions_SetReconnectedCB(options, on_connected, NULL);
  natsOptions_SetErrorHandler(options, on_error, NULL);
  natsStatus status = natsOptions_SetURL(options, url);
  if (status == NATS_OK && !strncmp(url, "tls://", 6))
    status = natsOptions_SetSecure(options, true);
  if (status == NATS_OK && authority && authority[0])
    status = natsOptions_LoadCATrustedCertificates(options, authority);
  if (status == NATS_OK && credentials && credentials[0])
    status = natsOptions_SetUserCredentialsFromFiles(options, credentials, NULL);
  return status;
}

static bool is_absence(natsStatus status) {
  return status == NATS_NO_SERVER || status == NATS_TIMEOUT || status == NATS_IO_ERROR ||
         status == NATS_SYS_ERROR;
}

// Messages leave the URL out, since it may hold a password.
struct bus *bus_open(const char *url, const char *prefix, struct error *error) {
  struct bus *bus = allocate(1, sizeof *bus);
  if (!text_copy(bus->prefix, sizeof bus->prefix, prefix) || strpbrk(prefix, " \t\r\n*>")) {
    error_set(error, ERROR_BAD_VALUE,
              "--nats-subject takes up to 127 bytes, with no spaces or wildcards");
    free(bus);
    return NULL;
  }
  natsOptions *options = NULL;
  natsStatus status = natsOptions_Create(&options);
  status = status == NATS_OK ? configure(options, url) : status;
  status = status == NATS_OK ? natsConnection_Connect(&bus->connection, options) : status;
  if (is_absence(status)) {
    log_warning("NATS does not answer; trying again");
    natsOptions_SetRetryOnFailedConnect(options, true, on_connected, NULL);
    status = natsConnection_Connect(&bus->connection, options);
  }
  natsOptions_Destroy(options);
  if (status == NATS_OK || status == NATS_NOT_YET_CONNECTED)
    return bus;
  error_set(
      error, ERROR_UNAVAILABLE,
      "--nats: %s. The form is nats://USER:PASSWORD@HOST:PORT; see also FIELDCAST_NATS_CREDENTIALS",
      natsStatus_GetText(status));
  bus_close(bus);
  return NULL;
}

static void *listen_until_stopped(void *context) {
  struct listener *listener = context;
  pthread_setname_np(pthread_self(), "nats");
  while (!listener->bus->stopping) {
    natsMsg *message = NULL;
    natsStatus status = natsSubscription_NextMsg(&message, listener->subscription, 100);
    if (status == NATS_OK) {
      const char *reply = natsMsg_GetReply(message);
      listener->handle(listener->context,
                       &(struct bus_message){natsMsg_GetData(message),
                                             (size_t)natsMsg_GetDataLength(message),
                                             reply && reply[0] ? reply : NULL});
      natsMsg_Destroy(message);
    } else if (status != NATS_TIMEOUT && status != NATS_SLOW_CONSUMER) {
      nats_Sleep(100);
    }
  }
  nats_ReleaseThreadMemory();
  return NULL;
}

void bus_listen(struct bus *bus, const char *name, bus_handler *handle, void *context) {
  struct listener *listener = &bus->listeners[bus->listener_count++];
  *listener = (struct listener){bus, .handle = handle, .context = context};
  if (natsConnection_SubscribeSync(&listener->subscription, bus->connection,
                                   subject_of(bus, name).text) != NATS_OK)
    log_error("NATS: cannot subscribe to %s", subject_of(bus, name).text);
  natsSubscription_SetPendingLimits(listener->subscription, PENDING_MESSAGE_LIMIT,
                                    PENDING_BYTE_LIMIT);
  if (pthread_create(&listener->thread, NULL, listen_until_stopped, listener))
    abort();
}

void bus_stop_listening(struct bus *bus) {
  bus->stopping = true;
  while (bus->listener_count) {
    struct listener *listener = &bus->listeners[--bus->listener_count];
    pthread_join(listener->thread, NULL);
    natsSubscription_Destroy(listener->subscription);
  }
}

void bus_close(struct bus *bus) {
  bus_stop_listening(bus);
  natsConnection_Destroy(bus->connection);
  nats_CloseAndWait(WRITE_MILLISECONDS);
  free(bus);
}

size_t bus_payload_limit(struct bus *bus) {
  bool connected = natsConnection_Status(bus->connection) == NATS_CONN_STATUS_CONNECTED;
  return connected ? (size_t)natsConnection_GetMaxPayload(bus->connection) : 0;
}

bool bus_send(struct bus *bus, const char *name, const void *data, size_t size) {
  return size <= bus_payload_limit(bus) &&
         natsConnection_Publish(bus->connection, subject_of(bus, name).text, data, (int)size) ==
             NATS_OK;
}

void bus_answer(struct bus *bus, const struct bus_message *question, const void *data,
                size_t size) {
  if (question->reply && bus_payload_limit(bus))
    natsConnection_Publish(bus->connection, question->reply, data, (int)size);
}

bool bus_ask(struct bus *bus, const char *name, const struct bytes *question, double timeout,
             struct bytes *answer, struct error *error) {
  natsMsg *reply = NULL;
  if (bus->stopping || question->size > bus_payload_limit(bus) ||
      natsConnection_Request(&reply, bus->connection, subject_of(bus, name).text, question->data,
                             (int)question->size, (int64_t)(1000 * timeout)) != NATS_OK)
    return REFUSE(error, ERROR_UNAVAILABLE, "the show's own server does not answer");
  bytes_append(answer, natsMsg_GetData(reply), (size_t)natsMsg_GetDataLength(reply));
  natsMsg_Destroy(reply);
  return true;
}

#else

#include <stdlib.h>

struct bus *bus_open(const char *url, const char *prefix, struct error *error) {
  (void)url, (void)prefix;
  error_set(error, ERROR_UNSUPPORTED,
            "this Fieldcast was built without NATS; install libnats-dev and build again");
  return NULL;
}

// With no bus to call them on, none of the rest can be reached.
#define UNREACHABLE(...) \
  __VA_ARGS__ {          \
    abort();             \
  }
#pragma GCC diagnostic ignored "-Wunused-parameter"
UNREACHABLE(void bus_stop_listening(struct bus *bus))
UNREACHABLE(void bus_close(struct bus *bus))
UNREACHABLE(void bus_listen(struct bus *bus, const char *name, bus_handler *handle, void *context))
UNREACHABLE(size_t bus_payload_limit(struct bus *bus))
UNREACHABLE(bool bus_send(struct bus *bus, const char *name, const void *data, size_t size))
UNREACHABLE(void bus_answer(struct bus *bus, const struct bus_message *question, const void *data,
                            size_t size))
UNREACHABLE(bool bus_ask(struct bus *bus, const char *name, const struct bytes *question,
                         double timeout, struct bytes *answer, struct error *error))

#endif
