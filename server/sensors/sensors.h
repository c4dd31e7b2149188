// All of a room's sensors, kept as its file and the operator give them. On the loop's thread.
#pragma once

#include "server/sensors/link.h"
#include "server/sensors/placements.h"
#include "server/show/room/room.h"

// Zero has none.
struct sensors {
  int count;
  struct sensor_entry {
    struct sensor written, sensor; // as in the room file, and with the operator's changes
    bool is_overruled;             // the room file has been edited since one of those
    struct sensor_link *link;
  } * entries;
  struct room_layout layout;
  struct placements placements;
  uint64_t version;            // rises when any of the above may have changed
  struct sensor_link **ending; // stopped, and perhaps still in a call that cannot be broken off
  size_t ending_count, ending_capacity;
};

// A sensor whose connection is as before stays connected, and keeps what it has learned.
void sensors_follow_room(struct sensors *sensors, const struct room *room,
                         struct director *director);

// After a change of `placements`.
void sensors_place(struct sensors *sensors);

// Call now and then. `scene` is the running scene's message, or NULL.
void sensors_tend(struct sensors *sensors, const cJSON *scene);

// Before the director is freed.
void sensors_stop(struct sensors *sensors);

// [{name, type, state, rate, sees, faults}]. Faults name addresses and paths, so those are left
// out.
cJSON *sensors_describe(const struct sensors *sensors);
