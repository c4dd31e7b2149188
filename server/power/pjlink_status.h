// What is known of a projector, and how its answers are read. There are no sockets here.
#pragma once

#include "protocol/support/json.h"

// Constant, name on the wire, what is wrong, and what to do about it.
#define PJLINK_LINKS(X)                                                                         \
  X(LINK_CONNECTING, "connecting", "It has not answered yet", "")                               \
  X(LINK_OK, "ok", "", "")                                                                      \
  X(LINK_UNKNOWN_HOST, "unknown_host", "Its name is not known on this network",                 \
    "Check the spelling in the room file, or give its IP address.")                             \
  X(LINK_UNREACHABLE, "unreachable", "It cannot be reached",                                    \
    "Check its mains and network cables and its address. In its menu, keep the network on in "  \
    "standby.")                                                                                 \
  X(LINK_REFUSED, "refused", "It refuses the connection",                                       \
    "Turn on PJLink in its menu, and check the address and port in the room file.")             \
  X(LINK_HUNG_UP, "hung_up", "It hangs up without an answer",                                   \
    "Another controller may be holding it. Stop that, or unplug the projector for a minute.")   \
  X(LINK_SILENT, "silent", "It takes the connection, but does not answer",                      \
    "Another controller may be holding it. Stop that, or unplug the projector for a minute.")   \
  X(LINK_RUBBISH, "rubbish", "Its answers are not PJLink",                                      \
    "Check that the address and port in the room file are the projector's.")                    \
  X(LINK_NO_PASSWORD, "no_password", "It asks for a password",                                  \
    "Set FIELDCAST_PJLINK_PASSWORD to the PJLink password in its menu, and restart Fieldcast.") \
  X(LINK_WRONG_PASSWORD, "wrong_password", "It has another password",                           \
    "Make the PJLink password in its menu the same as FIELDCAST_PJLINK_PASSWORD.")

enum pjlink_link {
#define X(constant, ...) constant,
  PJLINK_LINKS(X)
#undef X
};

extern const struct pjlink_link_words { const char *name, *problem, *advice; } pjlink_link_words[];

// After the first, in the order of PJLink's numbers.
enum pjlink_power { POWER_UNKNOWN, POWER_OFF, POWER_ON, POWER_COOLING, POWER_WARMING };
enum pjlink_shutter { SHUTTER_UNKNOWN, SHUTTER_OPEN, SHUTTER_CLOSED, SHUTTER_ABSENT };
enum pjlink_health { HEALTH_GOOD, HEALTH_WARNING, HEALTH_ERROR };
enum { PJLINK_PART_COUNT = 6, PJLINK_LAMP_LIMIT = 8, PJLINK_LINE_CAPACITY = 160 };

extern const char *const pjlink_power_names[], *const pjlink_part_names[PJLINK_PART_COUNT];

// Zero knows nothing. It has no padding, so two can be compared whole.
struct pjlink_status {
  enum pjlink_link link;
  enum pjlink_power power;
  enum pjlink_shutter shutter;
  enum pjlink_health parts[PJLINK_PART_COUNT];
  int lamp_count, lamp_hours[PJLINK_LAMP_LIMIT];
};

// What to ask, in this order, and how to note the answer's value. Each `read` takes any text, and
// returns whether it was a proper answer. The first is about power.
enum { PJLINK_QUERY_COUNT = 4 };
extern const struct pjlink_query {
  const char *command;
  bool (*read)(struct pjlink_status *status, const char *value);
} pjlink_queries[PJLINK_QUERY_COUNT];

// Gives the nonce of "PJLINK 1 NONCE", "" for "PJLINK 0", and NULL for anything else.
const char *pjlink_greeting_nonce(const char *line);

// Gives what follows "%1COMMAND=", or NULL.
const char *pjlink_answer_value(const char *line, const char *command);

// Adds `link`, `power`, `shutter`, `lamp_hours`, `errors` and `warnings`.
void pjlink_status_describe(const struct pjlink_status *status, cJSON *json);

// Appends the names of the parts that are in this state, with commas between.
void pjlink_list_parts(const struct pjlink_status *status, enum pjlink_health health,
                       struct bytes *out);
