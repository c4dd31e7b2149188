#include "server/power/pjlink_device.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"
#include "server/power/pjlink_connection.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

// Between visits. Projectors may lock out a controller that tries a wrong password often.
#define CALM_SECONDS 5.0
#define CHANGING_SECONDS 1.0
#define WRONG_PASSWORD_SECONDS 30.0
// However fast wishes come.
#define LEAST_SECONDS 0.2

struct pjlink_device {
  struct pjlink_address address;
  char *password;
  atomic_bool stopping;
  pthread_mutex_t lock; // for the rest. It is never held during a wait for the network
  pthread_cond_t changed;
  bool has_new_wish;
  struct wishes wishes;
  struct pjlink_status status;
};

static void switch_power(struct pjlink_device *device, struct pjlink_connection *connection,
                         struct pjlink_status *status) {
  pthread_mutex_lock(&device->lock);
  enum wish command = wishes_power_command(&device->wishes, status->power, clock_seconds());
  pthread_mutex_unlock(&device->lock);
  const char *value =
      command ? pjlink_ask(connection, "POWR", command == WISH_ON ? "1" : "0") : NULL;
  if (!value)
    return;
  bool accepted = !strcasecmp(value, "OK");
  pjlink_read_power(connection, status);
  pthread_mutex_lock(&device->lock);
  wishes_note_answer(&device->wishes, command, accepted, status->power, clock_seconds());
  pthread_mutex_unlock(&device->lock);
}

// A projector with no sound may refuse to mute both, and is then asked for the picture alone.
static void move_shutter(struct pjlink_device *device, struct pjlink_connection *connection,
                         struct pjlink_status *status) {
  pthread_mutex_lock(&device->lock);
  enum wish command = wishes_shutter_command(&device->wishes, status);
  pthread_mutex_unlock(&device->lock);
  if (!command)
    return;
  const char *value = pjlink_ask(connection, "AVMT", command == WISH_ON ? "31" : "30");
  if (value && !strcasecmp(value, "ERR2"))
    value = pjlink_ask(connection, "AVMT", command == WISH_ON ? "11" : "10");
  if (!value || !strcasecmp(value, "ERR3"))
    return;
  pthread_mutex_lock(&device->lock);
  if (device->wishes.shutter == command)
    device->wishes.shutter = WISH_NONE;
  pthread_mutex_unlock(&device->lock);
  pjlink_read_details(connection, status);
}

// A connection lasts for one visit, so none is ever idle.
static void visit(struct pjlink_device *device, struct pjlink_status *status) {
  ASSERT_THREAD(THREAD_PJLINK);
  struct pjlink_connection connection = {&device->address, device->password, &device->stopping};
  if (pjlink_read_power(&connection, status))
    switch_power(device, &connection, status);
  if (status->link == LINK_OK) {
    pjlink_read_details(&connection, status);
    move_shutter(device, &connection, status);
  }
  pjlink_close(&connection);
}

static double seconds_to_next_visit(const struct pjlink_device *device, int failures) {
  const struct pjlink_status *status = &device->status;
  if (status->link == LINK_WRONG_PASSWORD)
    return WRONG_PASSWORD_SECONDS;
  if (failures)
    return fmin(failures * CHANGING_SECONDS, CALM_SECONDS);
  bool is_changing =
      device->wishes.accepted || status->power == POWER_WARMING || status->power == POWER_COOLING;
  return is_changing ? CHANGING_SECONDS : CALM_SECONDS;
}

static void visit_until_stopped(void *context) {
  struct pjlink_device *device = context;
  struct pjlink_status status = {0};
  pthread_mutex_lock(&device->lock);
  for (int failures = 0; !device->stopping;) {
    device->has_new_wish = false;
    pthread_mutex_unlock(&device->lock);
    visit(device, &status);
    failures = status.link == LINK_OK ? 0 : SMALLER(failures + 1, 100);
    double ended = clock_seconds();
    pthread_mutex_lock(&device->lock);
    device->status = status;
    for (int timed_out = 0; !timed_out && !device->stopping;) {
      struct timespec until = clock_timespec(
          ended + (device->has_new_wish ? LEAST_SECONDS : seconds_to_next_visit(device, failures)));
      timed_out = pthread_cond_clockwait(&device->changed, &device->lock, CLOCK_MONOTONIC, &until);
    }
  }
  pthread_mutex_unlock(&device->lock);
  pthread_cond_destroy(&device->changed);
  pthread_mutex_destroy(&device->lock);
  free(device->password);
  free(device);
}

// Nobody joins the thread, since looking up a name cannot be cut short.
struct pjlink_device *pjlink_device_start(const struct pjlink_address *address) {
  struct pjlink_device *device = allocate(1, sizeof *device);
  const char *password = pjlink_password();
  device->address = *address;
  device->password = password ? duplicate(password, strlen(password) + 1, 1) : NULL;
  pthread_mutex_init(&device->lock, NULL);
  pthread_cond_init(&device->changed, NULL);
  pthread_detach(thread_start(THREAD_PJLINK, visit_until_stopped, device));
  return device;
}

void pjlink_device_stop(struct pjlink_device *device) {
  pthread_mutex_lock(&device->lock);
  device->stopping = true;
  pthread_cond_signal(&device->changed);
  pthread_mutex_unlock(&device->lock);
}

static void announce_and_unlock(struct pjlink_device *device) {
  device->has_new_wish = true;
  pthread_cond_signal(&device->changed);
  pthread_mutex_unlock(&device->lock);
}

void pjlink_device_wish_power(struct pjlink_device *device, enum wish wish, bool insists) {
  pthread_mutex_lock(&device->lock);
  device->wishes.refuses &= device->wishes.power == wish;
  device->wishes.power = wish;
  device->wishes.insists = insists;
  announce_and_unlock(device);
}

void pjlink_device_wish_shutter(struct pjlink_device *device, enum wish wish) {
  pthread_mutex_lock(&device->lock);
  device->wishes.shutter = wish;
  announce_and_unlock(device);
}

void pjlink_device_look(struct pjlink_device *device, struct pjlink_status *status,
                        struct wishes *wishes) {
  pthread_mutex_lock(&device->lock);
  *status = device->status;
  *wishes = device->wishes;
  pthread_mutex_unlock(&device->lock);
}
