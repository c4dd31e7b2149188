// A simulated room of 10 by 8 metres, its visitors, and what a lidar measures of them.
#pragma once

#include "server/sensors/lidar/rplidar_stream.h"
#include "server/sensors/lidar/tracker.h"
#include "server/show/room/sensor.h"

enum figure { FIGURE_LEGS, FIGURE_SKIRT, FIGURE_WAIST, FIGURE_ONE_LEG };

struct visitor {
  enum figure figure;
  double at[2], velocity[2], facing[2];
  double goal[2], speed;
  double phase, pause; // of the legs, and seconds left to stand at the goal
  bool roams;          // to one goal after another
};

struct disc {
  double at[2], radius;
};

struct bench {
  double low[2], high[2];
};

struct lidar_room {
  uint64_t random;
  bool has_no_walls;
  bool is_heedless; // visitors walk through each other
  int visitor_count, disc_count, bench_count;
  struct visitor visitors[64];
  struct disc discs[16];
  struct bench benches[4];
};

struct lidar_model {
  int count;
  double degrees, rate, noise; // its field of view, scans a second, and metres
  bool is_rplidar;             // its beams fall elsewhere in each turn
};
extern const struct lidar_model fine_lidar, slow_lidar, coarse_lidar;

struct simulated_lidar {
  struct sensor sensor;
  struct lidar_model model;
  struct scan scan;
  struct rplidar_stream stream;
  struct lidar_tracker tracker;
};

// Release it with free().
struct simulated_lidar *simulated_lidar_new(struct lidar_model model, double x, double z,
                                            double heading);

// Scans once, with noise, dropouts and blurred edges, and gives the scan to its tracker.
void simulated_lidar_scan(struct simulated_lidar *lidar, struct lidar_room *room);
void simulated_lidar_locate(const struct simulated_lidar *lidar, int target, double place[2]);

// A bench, a pillar and a chair.
void lidar_room_furnish(struct lidar_room *room);
void lidar_room_add_chair(struct lidar_room *room, double x, double z);

// They stand there until they are given another goal.
struct visitor *lidar_room_add(struct lidar_room *room, double x, double z);
struct visitor *lidar_room_add_roamer(struct lidar_room *room);
void lidar_room_advance(struct lidar_room *room, double seconds);
