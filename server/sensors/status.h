// How a sensor is doing, and what it sees.
#pragma once

#include "server/show/room/sensor.h"

// Constant, and its name for programs. From UNPLUGGED on they are faults.
#define SENSOR_STATES(X)                                      \
  X(SENSOR_STARTING, "starting")                              \
  X(SENSOR_LEARNING, "learning") /* the empty room */         \
  X(SENSOR_WORKING, "working")                                \
  X(SENSOR_UNPLUGGED, "unplugged") /* it cannot be reached */ \
  X(SENSOR_SILENT, "silent")                                  \
  X(SENSOR_GARBLED, "garbled")

enum sensor_state {
#define X(constant, name) constant,
  SENSOR_STATES(X)
#undef X
      SENSOR_STATE_COUNT
};

extern const char *const sensor_state_names[];

struct sensor_status {
  enum sensor_state state;
  char fault[256]; // a sentence, or empty
  double rate;     // scans, packets or pictures a second
  int target_count;
  uint64_t fault_count;
};

enum { SENSOR_POINT_LIMIT = 4096, SENSOR_TARGET_LIMIT = 128 };

// An echo, or the middle of somebody, as the sensor itself measures: see sensor_locate(). So it
// means something before the sensor has been placed, and none is left out for being ignored.
struct sensor_point {
  float own[2];
  bool is_new; // it is no part of the empty room
};

// A person on the floor, or a hand on a wall.
struct sensor_target {
  uint64_t id;
  double place[2]; // on the sensor's surface
  float weight;    // above 0, and 1 in plain view
};

enum { SENSOR_PICTURE_SIDE = 320 };

// A camera's, grey and from its top row down.
struct sensor_picture {
  int columns, rows;
  uint8_t texels[SENSOR_PICTURE_SIDE * SENSOR_PICTURE_SIDE];
};

// For an operator who is setting it up.
struct sensor_view {
  struct sensor sensor;
  struct sensor_status status;
  int point_count;
  struct sensor_point points[SENSOR_POINT_LIMIT];
  struct sensor_target targets[SENSOR_TARGET_LIMIT]; // `status` counts them
};
