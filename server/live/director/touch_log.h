// The touches that have been played and where they landed, for one reader on another thread.
#pragma once

#include "protocol/events/event.h"

#include <pthread.h>

struct scene;

enum { TOUCH_LOG_LIMIT = 256 }; // more, between two readings, are left out

struct logged_touch {
  enum event_type type;
  uint32_t finger; // the same for all of a stroke
  float point[3];  // 0 for an event that has no place
  float speed;
};

struct touch_log {
  pthread_mutex_t lock;
  int count;
  struct logged_touch items[TOUCH_LOG_LIMIT];
};

// A ray that meets nothing is left out.
void touch_log_add(struct touch_log *log, const struct scene *scene, const struct event *event);
int touch_log_take(struct touch_log *log, struct logged_touch touches[TOUCH_LOG_LIMIT]);
