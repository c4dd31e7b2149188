#pragma once

#include "protocol/support/thread.h"
#include "server/sensors/driver.h"
#include "server/sensors/hands.h"
#include "server/sensors/link.h"

#include <stdatomic.h>

struct sensor_link {
  pthread_t thread;
  int stop_signal; // an eventfd
  atomic_bool stopping, must_relearn;
  uint32_t source;
  struct sensor_setting own; // the thread's copy

  // The director's lock may be taken under this one, and never the other way round.
  pthread_mutex_t lock;
  struct director *director;
  struct sensor_setting setting;
  const struct tool *tool;
  struct hands hands;
  struct sensor_status status;
  double counted_from, quiet_until;
  int counted;
  bool fault_logged;
  struct sensor_picture *picture; // a camera's latest
  int point_count;
  struct sensor_point points[SENSOR_POINT_LIMIT];
  struct sensor_target targets[SENSOR_TARGET_LIMIT];
};

// With the lock held.
void sensor_link_clear(struct sensor_link *link);
