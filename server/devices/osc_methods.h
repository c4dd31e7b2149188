// The OSC addresses, and the events that they stand for, as they follow from the table of events.
#pragma once

#include "protocol/events/event_rows.h"

#define OSC_ROOT "/fieldcast"
#define OSC_SET OSC_ROOT "/set/"
#define OSC_FADE OSC_ROOT "/fade/"

// An event with a place has two: NAME for a point, and NAME_ray.
struct osc_method {
  const struct event_row *row;
  bool by_ray;
  char address[NAME_CAPACITY]; // under the root
  // NAME/ray, or "". It is not listed, since controllers would take its parent for a folder.
  char alias[NAME_CAPACITY];
};

// Ends with one that has no row.
const struct osc_method *osc_methods(void);

// The OSC types of the arguments that must be given. With none, T for a switch and I for a button.
struct osc_types {
  char text[16];
};
struct osc_types osc_method_types(const struct osc_method *method);

// Appends its arguments in words, with those that may be left out in brackets.
void osc_method_describe(const struct osc_method *method, struct bytes *out);

// By its whole address or alias; NULL if there is none.
const struct osc_method *osc_method_find(const char *address);

// `*event` is NULL for a message that calls for none, such as a button being let go.
bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error);
