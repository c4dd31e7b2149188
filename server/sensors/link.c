#include "server/sensors/link_private.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "server/live/director/crowd.h"

#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

const char *const sensor_state_names[] = {
#define X(constant, name) name,
    SENSOR_STATES(X)
#undef X
};

static void run(void *context) {
  static void (*const drivers[])(struct sensor_link *) = {[SENSOR_HOKUYO] = hokuyo_run,
                                                          [SENSOR_RPLIDAR] = rplidar_run,
                                                          [SENSOR_AUGMENTA] = augmenta_run,
                                                          [SENSOR_TUIO] = tuio_sensor_run,
                                                          [SENSOR_CAMERA] = camera_run};
  struct sensor_link *link = context;
  drivers[sensor_link_setting(link)->sensor.connection.type](link);
  assert(link->stopping);
}

struct sensor_link *sensor_link_start(const struct sensor *sensor, const struct room_layout *layout,
                                      struct director *director) {
  static atomic_uint next_source = FIRST_SENSOR_SOURCE;
  struct sensor_link *link = allocate(1, sizeof *link);
  link->stop_signal = eventfd(0, EFD_CLOEXEC); // without one, it stops at the end of a wait
  link->source = next_source++;
  link->director = director;
  link->setting = (struct sensor_setting){*sensor, *layout, 1};
  link->tool = tool_find(NULL);
  pthread_mutex_init(&link->lock, NULL);
  link->thread = thread_start(THREAD_SENSOR, run, link);
  return link;
}

void sensor_link_stop(struct sensor_link *link) {
  pthread_mutex_lock(&link->lock);
  sensor_link_clear(link);
  link->director = NULL;
  pthread_mutex_unlock(&link->lock);
  link->stopping = true;
  eventfd_write(link->stop_signal, 1);
}

bool sensor_link_free(struct sensor_link *link, double seconds) {
  assert(link->stopping);
  for (double until = clock_seconds() + seconds; pthread_tryjoin_np(link->thread, NULL);
       poll(NULL, 0, 2))
    if (clock_seconds() >= until)
      return false;
  pthread_mutex_destroy(&link->lock);
  close(link->stop_signal);
  free(link->picture);
  free(link);
  return true;
}

void sensor_link_update(struct sensor_link *link, const struct sensor *sensor,
                        const struct room_layout *layout) {
  pthread_mutex_lock(&link->lock);
  struct sensor_setting *setting = &link->setting;
  if (memcmp((const char *)sensor, (const char *)&setting->sensor, sizeof *sensor) != 0 ||
      memcmp((const char *)layout, (const char *)&setting->layout, sizeof *layout) != 0) {
    if (sensor->surface.is_wall != setting->sensor.surface.is_wall)
      sensor_link_clear(link);
    memcpy(&setting->sensor, sensor, sizeof *sensor);
    memcpy(&setting->layout, layout, sizeof *layout);
    setting->version++;
  }
  pthread_mutex_unlock(&link->lock);
}

void sensor_link_set_tool(struct sensor_link *link, const struct tool *tool) {
  pthread_mutex_lock(&link->lock);
  link->tool = tool;
  pthread_mutex_unlock(&link->lock);
}

void sensor_link_relearn(struct sensor_link *link) {
  link->must_relearn = true;
}

struct sensor_status sensor_link_status(struct sensor_link *link) {
  pthread_mutex_lock(&link->lock);
  struct sensor_status status = link->status;
  pthread_mutex_unlock(&link->lock);
  return status;
}

void sensor_link_look(struct sensor_link *link, struct sensor_view *view) {
  pthread_mutex_lock(&link->lock);
  view->sensor = link->setting.sensor;
  view->status = link->status;
  view->point_count = link->point_count;
  memcpy(view->points, link->points, (size_t)link->point_count * sizeof *link->points);
  memcpy(view->targets, link->targets, sizeof view->targets);
  pthread_mutex_unlock(&link->lock);
}

bool sensor_link_picture(struct sensor_link *link, struct sensor_picture *picture) {
  pthread_mutex_lock(&link->lock);
  bool works = link->picture && link->status.state == SENSOR_WORKING;
  if (works)
    *picture = *link->picture;
  pthread_mutex_unlock(&link->lock);
  return works;
}

struct sensor_status sensor_probe(const struct sensor *sensor, const struct room_layout *layout,
                                  double seconds) {
  struct sensor_link *link = sensor_link_start(sensor, layout, NULL);
  for (double until = clock_seconds() + seconds;
       sensor_link_status(link).state == SENSOR_STARTING && clock_seconds() < until;)
    poll(NULL, 0, 10);
  struct sensor_status status = sensor_link_status(link);
  if (status.state == SENSOR_STARTING)
    status = (struct sensor_status){SENSOR_SILENT, "it has sent nothing"};
  sensor_link_stop(link);
  sensor_link_free(link, 1);
  return status;
}
