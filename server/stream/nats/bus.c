#include "server/stream/nats/bus.h"

#ifdef HAVE_NATS

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"

#include <nats/nats.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum { LISTENER_LIMIT = 4, PENDING_MESSAGE_LIMIT = 4096, PENDING_BYTE_LIMIT = 64 << 20 };
enum { RETRY_MILLISECONDS = 250, PING_MILLISECONDS = 3000, WRITE_MILLISECONDS = 2000 };

struct subject {
  char text[160];
};

// A shared block, since any thread may be using a connection when it is replaced.
struct line {
  natsConnection *connection;
};

struct listener {
  struct bus *bus;
  struct line *line;
  struct subject subject;
  natsSubscription *subscription;
  bus_handler *handle;
  void *context;
  pthread_t thread;
};

struct bus {
  natsOptions *options;
  pthread_mutex_t lock; // for `line`
  struct line *line;
  char prefix[128];
  struct listener listeners[LISTENER_LIMIT];
  int listener_count;
  atomic_bool stopping;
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

static void finish_line(void *block) {
  natsConnection_Destroy(((struct line *)block)->connection);
}

static struct line *take_line(struct bus *bus) {
  pthread_mutex_lock(&bus->lock);
  struct line *line = shared_retain(bus->line);
  pthread_mutex_unlock(&bus->lock);
  return line;
}

static natsStatus dial(struct bus *bus) {
  natsConnection *connection = NULL;
  natsStatus status = natsConnection_Connect(&connection, bus->options);
  if (status != NATS_OK && status != NATS_NOT_YET_CONNECTED)
    return status;
  struct line *line = shared_create(sizeof *line, finish_line);
  line->connection = connection;
  pthread_mutex_lock(&bus->lock);
  struct line *old = bus->line;
  bus->line = line;
  pthread_mutex_unlock(&bus->lock);
  shared_release(old);
  return NATS_OK;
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
  pthread_mutex_init(&bus->lock, NULL);
  natsStatus status = natsOptions_Create(&bus->options);
  status = status == NATS_OK ? configure(bus->options, url) : status;
  status = status == NATS_OK ? dial(bus) : status;
  if (is_absence(status)) {
    log_warning("NATS does not answer; trying again");
    natsOptions_SetRetryOnFailedConnect(bus->options, true, on_connected, NULL);
    status = dial(bus);
    natsOptions_SetRetryOnFailedConnect(bus->options, false, NULL, NULL);
  }
  if (status == NATS_OK)
    return bus;
  error_set(
      error, ERROR_UNAVAILABLE,
      "--nats: %s. The form is nats://USER:PASSWORD@HOST:PORT; see also FIELDCAST_NATS_CREDENTIALS",
      natsStatus_GetText(status));
  bus_close(bus);
  return NULL;
}

static void unsubscribe(struct listener *listener) {
  natsSubscription_Destroy(listener->subscription);
  listener->subscription = NULL;
  SHARED_ASSIGN(&listener->line, NULL);
}

static void subscribe(struct listener *listener) {
  listener->line = take_line(listener->bus);
  if (natsConnection_SubscribeSync(&listener->subscription, listener->line->connection,
                                   listener->subject.text) == NATS_OK)
    natsSubscription_SetPendingLimits(listener->subscription, PENDING_MESSAGE_LIMIT,
                                      PENDING_BYTE_LIMIT);
}

// libnats gives up for good on a server that refuses it, as one may while it is being set up again.
// The first listener then makes a new connection, and all move over to it.
static void recover(struct listener *listener) {
  struct bus *bus = listener->bus;
  nats_Sleep(RETRY_MILLISECONDS);
  if (listener == bus->listeners && natsConnection_IsClosed(listener->line->connection) &&
      dial(bus) == NATS_OK)
    log_info("NATS is connected");
  unsubscribe(listener);
  subscribe(listener);
}

static void listen_until_stopped(void *context) {
  struct listener *listener = context;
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
      recover(listener);
    }
  }
  nats_ReleaseThreadMemory();
}

void bus_listen(struct bus *bus, const char *name, bus_handler *handle, void *context) {
  assert((size_t)bus->listener_count < sizeof bus->listeners / sizeof bus->listeners[0]);
  struct listener *listener = &bus->listeners[bus->listener_count++];
  *listener = (struct listener){bus, .subject = subject_of(bus, name), .handle = handle,
                                .context = context};
  subscribe(listener);
  listener->thread = thread_start(THREAD_NATS, listen_until_stopped, listener);
}

void bus_stop_listening(struct bus *bus) {
  bus->stopping = true;
  while (bus->listener_count) {
    struct listener *listener = &bus->listeners[--bus->listener_count];
    pthread_join(listener->thread, NULL);
    unsubscribe(listener);
  }
}

void bus_close(struct bus *bus) {
  bus_stop_listening(bus);
  shared_release(bus->line);
  natsOptions_Destroy(bus->options);
  pthread_mutex_destroy(&bus->lock);
  nats_CloseAndWait(WRITE_MILLISECONDS);
  free(bus);
}

static size_t payload_limit(const struct line *line) {
  bool connected = natsConnection_Status(line->connection) == NATS_CONN_STATUS_CONNECTED;
  return connected ? (size_t)natsConnection_GetMaxPayload(line->connection) : 0;
}

size_t bus_payload_limit(struct bus *bus) {
  struct line *line = take_line(bus);
  size_t limit = payload_limit(line);
  shared_release(line);
  return limit;
}

static bool publish(struct bus *bus, const char *subject, const void *data, size_t size) {
  struct line *line = take_line(bus);
  bool ok = LARGER(size, 1) <= payload_limit(line) &&
            natsConnection_Publish(line->connection, subject, data, (int)size) == NATS_OK;
  shared_release(line);
  return ok;
}

bool bus_send(struct bus *bus, const char *name, const void *data, size_t size) {
  return publish(bus, subject_of(bus, name).text, data, size);
}

void bus_answer(struct bus *bus, const struct bus_message *question, const void *data,
                size_t size) {
  if (question->reply)
    publish(bus, question->reply, data, size);
}

bool bus_ask(struct bus *bus, const char *name, const struct bytes *question, double timeout,
             struct bytes *answer, struct error *error) {
  natsMsg *reply = NULL;
  struct line *line = take_line(bus);
  bool ok =
      !bus->stopping && question->size <= payload_limit(line) &&
      natsConnection_Request(&reply, line->connection, subject_of(bus, name).text, question->data,
                             (int)question->size, (int64_t)(1000 * timeout)) == NATS_OK;
  shared_release(line);
  if (!ok)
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
