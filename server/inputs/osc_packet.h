// Open Sound Control packets, and the events that their messages stand for.
#pragma once

#include "protocol/support/json.h"

// `arguments` is a list of numbers, text and booleans.
typedef void osc_handler(void *context, const char *address, const cJSON *arguments);

// Calls `handle` for each message, also in bundles, whose times are ignored.
bool osc_packet_read(const void *data, size_t size, osc_handler *handle, void *context,
                     struct error *error);

// An address under /fieldcast/, with its arguments as "name", "name:3" for a vector, "name:s" for
// text, and a "|" before those that may be left out.
struct osc_method {
  const char *address, *type, *arguments, *help;
};

// Ends with a row that has no address.
extern const struct osc_method osc_methods[];

// `*event` is NULL for a message that calls for none, such as a button being let go.
bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error);
