// Events: the one shape in which touches and commands arrive, by any route.
#pragma once

#include "protocol/events/event_table.h"
#include "protocol/events/role.h"
#include "protocol/support/json.h"

enum { NAME_CAPACITY = 64 };

enum event_type {
#define CONSTANT(constant, ...) EVENT_##constant,
#define CONSTANTS(receiver, list, title) list(CONSTANT)
  EVENT_RECEIVERS(CONSTANTS) EVENT_TYPE_COUNT
#undef CONSTANTS
#undef CONSTANT
};

enum event_receiver {
#define X(receiver, list, title) receiver,
  EVENT_RECEIVERS(X)
#undef X
};

struct optional_number {
  bool given;
  double value;
};

struct optional_vector {
  bool given;
  float value[3];
};

// Every number in a parsed event is finite and within its field's range.
struct event {
  enum event_type type;
  uint32_t sender; // the connection, or 0; set by whoever received it
  uint64_t id;     // a hash of `id`, or 0. A release with 0 ends all of its sender's presses.
  struct optional_vector point, origin, direction; // the direction is of unit length
  struct optional_vector velocity, position;
  struct optional_vector color; // sRGB
  struct optional_number radius, strength, angle, flow, fade, time;
  struct optional_number size,
      pressure; // these scale the radius and strength that a simulation chooses
  struct optional_number speed, damping; // of a medium, from 0 to 1
  struct optional_number sketch, limit, number;
  bool erase, gone;
  bool off;       // `on` was false
  enum role role; // of its sender
  char name[NAME_CAPACITY], stencil[NAME_CAPACITY], path[2 * NAME_CAPACITY];
  // Borrowed from the JSON, or NULL; never set in a touch.
  const cJSON *value, *outline, *strokes, *code, *given_id;
  const char *facing, *sensor;
  const char *projector, *base;
};

static inline double number_or(struct optional_number number, double fallback) {
  return number.given ? number.value : fallback;
}

// EVENT_TYPE_COUNT if there is none of that name.
enum event_type event_find(const char *name);

bool event_check_role(enum event_type type, enum role role, struct error *error);

// Unknown fields are ignored. An unknown type gives ERROR_UNKNOWN_EVENT, as does a connection's own
// message.
bool event_parse(const cJSON *json, enum role role, struct event *event, struct error *error);

const char *event_name(enum event_type type);
enum event_receiver event_receiver(enum event_type type);

static inline bool event_is_touch(const struct event *event) {
  return event_receiver(event->type) == TO_SIMULATIONS;
}
