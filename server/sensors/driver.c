#include "server/sensors/link_private.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "server/live/director/visitors.h"

#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define RETRY_SECONDS 1.0
#define QUIET_SECONDS 60.0 // a loose cable must not fill the log

const struct sensor_setting *sensor_link_setting(struct sensor_link *link) {
  ASSERT_THREAD(THREAD_SENSOR);
  pthread_mutex_lock(&link->lock);
  if (link->own.version != link->setting.version)
    link->own = link->setting;
  pthread_mutex_unlock(&link->lock);
  return &link->own;
}

bool sensor_link_is_stopping(const struct sensor_link *link) {
  return link->stopping;
}

bool sensor_link_wait(struct sensor_link *link, int descriptor, short events, double seconds) {
  ASSERT_THREAD(THREAD_SENSOR);
  struct pollfd watched[2] = {{descriptor, events}, {link->stop_signal, POLLIN}};
  struct timespec limit = clock_timespec(fmax(seconds, 0));
  return !link->stopping && ppoll(watched, 2, &limit, NULL) > 0 && !link->stopping;
}

void sensor_link_pause(struct sensor_link *link) {
  sensor_link_wait(link, -1, 0, RETRY_SECONDS);
}

void sensor_link_heard(struct sensor_link *link, enum sensor_state state) {
  assert(state == SENSOR_LEARNING || state == SENSOR_WORKING);
  double now = clock_seconds();
  pthread_mutex_lock(&link->lock);
  struct sensor_status *status = &link->status;
  bool was_heard = status->state == SENSOR_LEARNING || status->state == SENSOR_WORKING;
  bool is_news = link->fault_logged;
  link->counted++;
  if (!was_heard || now - link->counted_from >= 1) {
    status->rate = was_heard ? link->counted / (now - link->counted_from) : 0;
    link->counted_from = now;
    link->counted = 0;
  }
  status->state = state;
  status->fault[0] = 0;
  link->fault_logged = false;
  pthread_mutex_unlock(&link->lock);
  if (is_news)
    log_info("sensor %s works again", link->own.sensor.name);
}

void sensor_link_clear(struct sensor_link *link) {
  if (link->director) {
    director_see_all(link->director, link->source, NULL, 0);
    hands_move(&link->hands, link->director, &link->setting, link->tool, NULL, 0);
  }
  link->point_count = link->status.target_count = 0;
}

void sensor_link_fault(struct sensor_link *link, enum sensor_state state, const char *format, ...) {
  assert(state >= SENSOR_UNPLUGGED);
  char fault[PATH_CAPACITY];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(fault, sizeof fault, format, arguments);
  va_end(arguments);
  text_make_printable(fault);
  pthread_mutex_lock(&link->lock);
  struct sensor_status *status = &link->status;
  bool is_news = link->director && (status->state != state || !link->fault_logged) &&
                 clock_seconds() >= link->quiet_until;
  if (is_news)
    link->quiet_until = clock_seconds() + QUIET_SECONDS;
  link->fault_logged |= is_news;
  status->fault_count += status->state < SENSOR_UNPLUGGED;
  status->state = state;
  status->rate = 0;
  text_copy(status->fault, sizeof status->fault, fault);
  sensor_link_clear(link);
  pthread_mutex_unlock(&link->lock);
  if (is_news)
    log_warning("sensor %s is %s: %s. It is tried again", link->own.sensor.name,
                sensor_state_names[state], fault);
}

static void report_people(struct sensor_link *link) {
  struct sighting sightings[SENSOR_TARGET_LIMIT];
  for (int i = 0; i < link->status.target_count; i++) {
    const struct sensor_target *target = &link->targets[i];
    sightings[i] = (struct sighting){
        target->id, {(float)target->place[0], 0, (float)target->place[1]}, target->weight};
  }
  director_see_all(link->director, link->source, sightings, link->status.target_count);
}

void sensor_link_report(struct sensor_link *link, const struct sensor_target *targets, int count) {
  ASSERT_THREAD(THREAD_SENSOR);
  pthread_mutex_lock(&link->lock);
  const struct sensor_setting *setting = &link->setting;
  int kept = 0;
  for (int i = 0; i < count && kept < SENSOR_TARGET_LIMIT; i++)
    if (sensor_watches(&setting->sensor, &setting->layout, targets[i].place))
      link->targets[kept++] = targets[i];
  link->status.target_count = kept;
  if (link->director && setting->sensor.surface.is_wall)
    hands_move(&link->hands, link->director, setting, link->tool, link->targets, kept);
  else if (link->director)
    report_people(link);
  pthread_mutex_unlock(&link->lock);
}

void sensor_link_show_points(struct sensor_link *link, const struct sensor_point *points,
                             int count) {
  pthread_mutex_lock(&link->lock);
  link->point_count = SMALLER(count, SENSOR_POINT_LIMIT);
  if (count)
    memcpy(link->points, points, (size_t)link->point_count * sizeof *points);
  pthread_mutex_unlock(&link->lock);
}

void sensor_link_show_picture(struct sensor_link *link, const struct sensor_picture *picture,
                              const struct picture_pair *pair) {
  pthread_mutex_lock(&link->lock);
  if (!link->picture)
    link->picture = allocate(1, sizeof *picture);
  *link->picture = *picture;
  if (link->director && pair->differs) {
    struct camera_shot *shot = shared_create(sizeof *shot, NULL);
    *shot = (struct camera_shot){link->source, link->setting.sensor, *pair};
    director_take_shot(link->director, shot);
  }
  pthread_mutex_unlock(&link->lock);
}

bool sensor_link_must_relearn(struct sensor_link *link) {
  return atomic_exchange(&link->must_relearn, false);
}
