// A sensor as the room file gives it. It is plain data, and equal sensors have equal bytes.
//
// It watches one surface. Places there are in metres: x and z on the floor, and on a wall from its
// left end and up, as seen from inside. In a round room "the wall" is all of it.
#pragma once

#include "protocol/events/event.h"
#include "protocol/support/file.h"
#include "server/net/address.h"
#include "sim/geometry/room_place.h"

enum { SENSOR_LIMIT = 32, CAMERA_LIMIT = 4, IGNORED_AREA_LIMIT = 32, AREA_CORNER_LIMIT = 32 };

enum sensor_type { SENSOR_HOKUYO, SENSOR_RPLIDAR, SENSOR_AUGMENTA, SENSOR_TUIO, SENSOR_CAMERA };

// In the order of their constants. Ends with NULL.
extern const char *const sensor_type_names[];

struct sensor_connection {
  enum sensor_type type;
  struct address address; // to connect to, or to listen on
  char device[PATH_CAPACITY];
  int baud; // or 0, to find it
};

struct sensor_surface {
  bool is_wall;
  double start;           // of a wall: metres round the room's plan
  double low[2], size[2]; // of the box round it
};

struct ignored_area {
  int count;
  double corners[AREA_CORNER_LIMIT][2];
};

struct sensor_placement {
  // Of a lidar. At 0 degrees it looks towards the front, or up a wall, and at 90 to the right.
  double position[2], heading;
  // Of the others: where their picture's top left, top right, bottom right and bottom left lie.
  double corners[4][2];
  bool mirrored; // left and right change places, as for a lidar that hangs upside down
  int ignored_count;
  struct ignored_area ignored[IGNORED_AREA_LIMIT];
};

struct sensor {
  char name[NAME_CAPACITY];
  struct sensor_connection connection;
  struct sensor_surface surface;
  struct sensor_placement placement;
};

static inline bool sensor_is_lidar(const struct sensor *sensor) {
  return sensor->connection.type == SENSOR_HOKUYO || sensor->connection.type == SENSOR_RPLIDAR;
}

// From what the sensor measures to its surface. For a lidar that is metres to its right and ahead
// of it, and for the others 0 to 1 from the top left of their picture.
void sensor_locate(const struct sensor *sensor, const double own[2], double place[2]);

// Whether a place lies on the surface, and in no ignored area.
bool sensor_watches(const struct sensor *sensor, const struct room_layout *layout,
                    const double place[2]);

struct room_place sensor_room_place(const struct sensor_surface *surface,
                                    const struct room_layout *layout, const double place[2]);
