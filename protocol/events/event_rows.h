// The rows of event_table.h, for those who list events rather than handle them.
#pragma once

#include "protocol/events/event_fields.h"

enum { EVENT_FIELD_LIMIT = 12 };

struct event_row {
  const char *name, *help;
  enum role role;
  enum event_receiver receiver;
  bool in_osc;
  const struct event_field *fields[EVENT_FIELD_LIMIT];
  // The first so many are needed, the first so many are OSC's arguments, and there are so many.
  int needed_count, osc_count, field_count;
};

const struct event_row *event_row(enum event_type type);
