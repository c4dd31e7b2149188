// The fields that events have, and how each is read from JSON.
#pragma once

#include "protocol/events/event.h"

enum field_kind {
  FIELD_NUMBER,
  FIELD_SWITCH,
  FIELD_OPPOSITE_SWITCH, // stored as its opposite, so that it is true when left out
  FIELD_VECTOR,
  FIELD_COLOR,
  FIELD_TEXT,
  FIELD_BORROWED_TEXT,
  FIELD_IDENTITY,
  FIELD_RAY,
  FIELD_PLACE,    // the field "point" or the field "ray"
  FIELD_ANYTHING, // its handler judges it
  FIELD_UNREAD,   // of a connection's message, whose handler passes over what it cannot use
};

struct event_field {
  const char *key, *name; // in event_table.h, and in JSON
  size_t offset, size;    // in struct event
  enum field_kind kind;
  const char *help;
  double low, high;
};

// Ends with a row that has no key.
extern const struct event_field event_fields[];

// The key must exist.
const struct event_field *event_field_find(const char *key, size_t length);

bool event_field_read(const struct event_field *field, const cJSON *json, struct event *event,
                      struct error *error);
