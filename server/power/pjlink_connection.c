#include "server/power/pjlink_connection.h"

#include "protocol/support/clock.h"

#include <errno.h>
#include <math.h>
#include <netdb.h>
#include <openssl/evp.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/socket.h>
#include <unistd.h>

// PJLink gives a projector two seconds to answer.
#define PATIENCE_SECONDS 4.0

const char *pjlink_password(void) {
  const char *password = getenv("FIELDCAST_PJLINK_PASSWORD");
  return password && password[0] ? password : NULL;
}

static bool is_cancelled(const struct pjlink_connection *connection) {
  return connection->cancelled && *connection->cancelled;
}

static bool await(int socket, short events, double deadline) {
  for (double left; (left = deadline - clock_seconds()) > 0;)
    if (poll(&(struct pollfd){socket, events}, 1, (int)ceil(1000 * left)) > 0)
      return true;
  return false;
}

void pjlink_close(struct pjlink_connection *connection) {
  if (connection->is_open)
    close(connection->socket);
  connection->is_open = false;
}

static bool fail(struct pjlink_connection *connection, enum pjlink_link link) {
  pjlink_close(connection);
  connection->link = link;
  return false;
}

static bool connect_to(struct pjlink_connection *connection, const struct addrinfo *target) {
  connection->socket = socket(target->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  connection->is_open = connection->socket >= 0;
  if (!connection->is_open)
    return fail(connection, LINK_UNREACHABLE);
  int cause = connect(connection->socket, target->ai_addr, target->ai_addrlen) ? errno : 0;
  if (cause == EINPROGRESS &&
      await(connection->socket, POLLOUT, clock_seconds() + PATIENCE_SECONDS))
    getsockopt(connection->socket, SOL_SOCKET, SO_ERROR, &cause, &(socklen_t){sizeof cause});
  return !cause || fail(connection, cause == ECONNREFUSED ? LINK_REFUSED
                                    : cause == ECONNRESET ? LINK_HUNG_UP
                                                          : LINK_UNREACHABLE);
}

// The name is looked up each time, since a projector may come back with another address.
static bool connect_by_name(struct pjlink_connection *connection) {
  char port[8];
  snprintf(port, sizeof port, "%d", connection->address->port);
  struct addrinfo *targets, hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV};
  if (getaddrinfo(connection->address->host, port, &hints, &targets))
    return fail(connection, LINK_UNKNOWN_HOST);
  const struct addrinfo *target = targets;
  while (target && !is_cancelled(connection) && !connect_to(connection, target))
    target = target->ai_next;
  freeaddrinfo(targets);
  return connection->is_open;
}

// Lines end in CR. Some projectors add an LF, a NUL or a space, so those are passed over.
static bool read_line(struct pjlink_connection *connection) {
  double deadline = clock_seconds() + PATIENCE_SECONDS;
  size_t length = 0;
  for (size_t taken = 0; taken < sizeof connection->line - 1; taken++) {
    char byte;
    if (!await(connection->socket, POLLIN, deadline))
      return fail(connection, length ? LINK_RUBBISH : LINK_SILENT);
    if (recv(connection->socket, &byte, 1, 0) != 1)
      return fail(connection, length ? LINK_RUBBISH : LINK_HUNG_UP);
    if (byte >= ' ' && byte <= '~') {
      connection->line[length] = byte;
      length += length || byte != ' ';
    } else if (byte && byte != '\r' && byte != '\n') {
      break;
    } else if (length) {
      while (connection->line[length - 1] == ' ')
        length--;
      connection->line[length] = 0;
      return true;
    }
  }
  return fail(connection, LINK_RUBBISH);
}

static void make_digest(struct pjlink_connection *connection, const char *nonce) {
  struct bytes secret = {0};
  unsigned char hash[EVP_MAX_MD_SIZE] = {0};
  bytes_print(&secret, "%s%s", nonce, connection->password);
  EVP_Digest(secret.data, secret.size, hash, NULL, EVP_md5(), NULL);
  bytes_free(&secret);
  for (size_t i = 0; i < sizeof connection->digest / 2; i++)
    snprintf(connection->digest + 2 * i, 3, "%02x", hash[i]);
}

static bool open_and_greet(struct pjlink_connection *connection) {
  if (!connect_by_name(connection) || !read_line(connection))
    return false;
  const char *nonce = pjlink_greeting_nonce(connection->line);
  if (!nonce || (nonce[0] && !connection->password))
    return fail(connection, nonce ? LINK_NO_PASSWORD : LINK_RUBBISH);
  connection->digest[0] = 0;
  if (nonce[0])
    make_digest(connection, nonce);
  return true;
}

static const char *exchange(struct pjlink_connection *connection, const char *command,
                            const char *argument) {
  if ((!connection->is_open && !open_and_greet(connection)) || is_cancelled(connection))
    return NULL;
  char text[PJLINK_LINE_CAPACITY];
  int size = snprintf(text, sizeof text, "%s%%1%s %s\r", connection->digest, command, argument);
  connection->digest[0] = 0;
  if (send(connection->socket, text, (size_t)size, MSG_NOSIGNAL) != size)
    fail(connection, LINK_HUNG_UP);
  if (!connection->is_open || !read_line(connection))
    return NULL;
  const char *value = pjlink_answer_value(connection->line, command);
  if (!strcasecmp(connection->line, "PJLINK ERRA") || (value && !strcasecmp(value, "ERRA")))
    fail(connection, LINK_WRONG_PASSWORD);
  else if (!value)
    fail(connection, LINK_RUBBISH);
  else
    connection->link = LINK_OK;
  return connection->is_open ? value : NULL;
}

// Some projectors hang up after each answer. Every command is safe to send twice.
const char *pjlink_ask(struct pjlink_connection *connection, const char *command,
                       const char *argument) {
  bool was_open = connection->is_open;
  const char *value = exchange(connection, command, argument);
  bool again = !value && was_open && connection->link == LINK_HUNG_UP;
  return again ? exchange(connection, command, argument) : value;
}

bool pjlink_read_power(struct pjlink_connection *connection, struct pjlink_status *status) {
  const char *value = pjlink_ask(connection, pjlink_queries[0].command, "?");
  if (value && !pjlink_queries[0].read(status, value))
    fail(connection, LINK_RUBBISH);
  status->link = connection->link;
  if (value && status->link == LINK_OK)
    return true;
  status->power = POWER_UNKNOWN;
  status->shutter = SHUTTER_UNKNOWN;
  memset(status->parts, 0, sizeof status->parts);
  return false;
}

void pjlink_read_details(struct pjlink_connection *connection, struct pjlink_status *status) {
  for (int i = 1; i < PJLINK_QUERY_COUNT; i++) {
    const char *value = pjlink_ask(connection, pjlink_queries[i].command, "?");
    pjlink_queries[i].read(status, value ? value : "ERR3");
    if (connection->link == LINK_UNREACHABLE)
      return;
  }
}
