// Events: the one shape in which touches and commands arrive, by any route.
#pragma once

#include "protocol/role.h"
#include "protocol/support/json.h"

enum { NAME_CAPACITY = 64 };

// Constant, name, least role. Those open to guests are touches, and go to the simulations.
#define EVENT_TYPES(X)                                   \
  X(EVENT_IMPULSE, "impulse", ROLE_GUEST)                \
  X(EVENT_PRESS, "press", ROLE_GUEST)                    \
  X(EVENT_RELEASE, "release", ROLE_GUEST)                \
  X(EVENT_DRAG, "drag", ROLE_GUEST)                      \
  X(EVENT_SPRAY, "spray", ROLE_GUEST)                    \
  X(EVENT_UNDO, "undo", ROLE_GUEST)                      \
  X(EVENT_MEDIUM, "medium", ROLE_GUEST)                  \
  X(EVENT_SET, "set", ROLE_OPERATOR)                     \
  X(EVENT_SCENE, "scene", ROLE_OPERATOR)                 \
  X(EVENT_PRESET, "preset", ROLE_OPERATOR)               \
  X(EVENT_SAVE_PRESET, "save_preset", ROLE_OPERATOR)     \
  X(EVENT_DELETE_PRESET, "delete_preset", ROLE_OPERATOR) \
  X(EVENT_PLAYLIST, "playlist", ROLE_OPERATOR)           \
  X(EVENT_BLACKOUT, "blackout", ROLE_OPERATOR)           \
  X(EVENT_LOCK, "lock", ROLE_OPERATOR)                   \
  X(EVENT_PAUSE, "pause", ROLE_OPERATOR)                 \
  X(EVENT_RESUME, "resume", ROLE_OPERATOR)               \
  X(EVENT_RESET, "reset", ROLE_OPERATOR)                 \
  X(EVENT_HEAD, "head", ROLE_OPERATOR)

enum event_type {
#define X(constant, name, role) constant,
  EVENT_TYPES(X)
#undef X
      EVENT_TYPE_COUNT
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
  struct optional_number radius, strength, angle, flow, fade;
  struct optional_number size,
      pressure; // these scale the radius and strength that a simulation chooses
  struct optional_number speed, damping; // of a medium, from 0 to 1
  bool erase;
  bool off;       // `on` was false
  enum role role; // of its sender
  char name[NAME_CAPACITY], stencil[NAME_CAPACITY], path[2 * NAME_CAPACITY];
  const cJSON *value; // borrowed from the JSON; never set in a touch
};

static inline double number_or(struct optional_number number, double fallback) {
  return number.given ? number.value : fallback;
}

// Unknown fields are ignored. An unknown type gives ERROR_UNKNOWN_EVENT.
bool event_parse(const cJSON *json, enum role role, struct event *event, struct error *error);

const char *event_name(enum event_type type);
bool event_is_touch(const struct event *event);
