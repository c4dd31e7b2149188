// The OSC addresses, and the events that they stand for. Nothing else about OSC names an event.
#pragma once

#include "protocol/support/json.h"

#define OSC_ROOT "/fieldcast"
#define OSC_SET OSC_ROOT "/set/"
#define OSC_FADE OSC_ROOT "/fade/"

struct osc_method {
  const char *address; // under the root
  const char *type;    // of its event
  // Fields of the event, with a "|" before those that may be left out. Each is a float, or has its
  // kind after a colon: 3 for a vector, or the OSC type i, s, r or T.
  const char *arguments;
  const char *help;
  const char *value, *choices; // keys of the show's status that hold these, or NULL
  // A second address, which is not listed: controllers would take its parent for a folder.
  const char *alias;
};

// Ends with a row that has no address.
extern const struct osc_method osc_methods[];

// The OSC types of the arguments that must be given. With none, T for a switch and I for a button.
struct osc_types {
  char text[16];
};
struct osc_types osc_method_types(const struct osc_method *method);

// By its whole address or alias; NULL if there is none.
const struct osc_method *osc_method_find(const char *address);

// `*event` is NULL for a message that calls for none, such as a button being let go.
bool osc_to_event(const char *address, const cJSON *arguments, cJSON **event, struct error *error);
