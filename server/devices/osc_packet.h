// Open Sound Control packets.
#pragma once

#include "protocol/support/json.h"

// `arguments` is a list of numbers, text, booleans and nulls. A colour comes as "#rrggbbaa", and an
// impulse as true.
typedef void osc_handler(void *context, const char *address, const cJSON *arguments);

// Calls `handle` for each message, also in bundles, whose times are ignored.
bool osc_packet_read(const void *data, size_t size, osc_handler *handle, void *context,
                     struct error *error);

// Appends a message. `values` has an item for each of `types`, which are among i, f, s and r.
void osc_message_write(const char *address, const char *types, const cJSON *values,
                       struct bytes *out);
