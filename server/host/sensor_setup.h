// The server's side of setting up sensors: an operator's changes, the projected mark, and news of
// faults. On the loop's thread.
#pragma once

#include "server/sensors/sensors.h"
#include "server/stream/hub/hub.h"

// Set the first two, and leave the rest zero.
struct sensor_setup {
  struct hub *hub;
  struct sensors *sensors;
  uint32_t mark_sender;
  cJSON *states; // as last told
  double states_due, view_due;
};

// One of SENSOR_EVENTS.
bool sensor_setup_apply(struct sensor_setup *setup, const struct event *event, struct error *error);
void sensor_setup_leave(struct sensor_setup *setup, uint32_t sender);

// Call it often.
void sensor_setup_tend(struct sensor_setup *setup);
void sensor_setup_free(struct sensor_setup *setup);

// In sensor_views.c. Answers the operators who have asked what the sensors see.
void sensor_setup_send_views(struct sensor_setup *setup);
