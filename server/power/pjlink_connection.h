// Talks to one projector, a command at a time. It blocks, so it is never for the loop's thread.
#pragma once

#include "server/power/pjlink_status.h"
#include "server/show/room/pjlink_address.h"

#include <stdatomic.h>

// Set the first three, and leave the rest zero. It connects when it is first asked.
struct pjlink_connection {
  const struct pjlink_address *address;
  const char *password;         // or NULL
  const atomic_bool *cancelled; // optional. Once it is true, nothing more is sent
  enum pjlink_link link;        // how the last command went
  bool is_open;
  int socket;
  char digest[33]; // goes before a connection's first command
  char line[PJLINK_LINE_CAPACITY];
};

// FIELDCAST_PJLINK_PASSWORD, or NULL.
const char *pjlink_password(void);

// Gives the answer's value, which lasts until the next command, or NULL. Every wait is bounded,
// except for looking up a name.
const char *pjlink_ask(struct pjlink_connection *connection, const char *command,
                       const char *argument);

// Asks for the power, and forgets all but the lamps if that fails.
bool pjlink_read_power(struct pjlink_connection *connection, struct pjlink_status *status);

// Asks for the rest. A projector that lacks some of it still counts as answering.
void pjlink_read_details(struct pjlink_connection *connection, struct pjlink_status *status);

// Many projectors serve one controller at a time, so close it soon. It may be used again.
void pjlink_close(struct pjlink_connection *connection);
