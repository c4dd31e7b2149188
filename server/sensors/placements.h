// What an operator has changed of the sensors' places and ignored areas, and the file that keeps
// it.
//
// A change holds for as long as the room file says what it said when the change was made. So
// whoever edits the room file later has the last word. A sensor's place and its areas count apart.
#pragma once

#include "server/show/room/sensor.h"

// Zero has no changes, and cannot be saved.
struct placements {
  char path[PATH_CAPACITY];
  cJSON *present, *saved; // by the sensors' names
};

// A file that cannot be read is set aside.
void placements_load(struct placements *placements, const char *state_folder);
void placements_free(struct placements *placements);

// `written` is the sensor as the room file gives it. False if that has overruled a change.
bool placements_apply(const struct placements *placements, const struct sensor *written,
                      const struct room_layout *layout, struct sensor *placed);

// `json` has the keys that change. If it is refused, nothing does.
bool placements_change(struct placements *placements, const struct sensor *written,
                       const struct room_layout *layout, const cJSON *json, struct error *error);

bool placements_are_saved(const struct placements *placements);
bool placements_save(struct placements *placements, struct error *error);
void placements_revert(struct placements *placements);

// These change the file too, and leave unsaved changes unsaved. `from` and `to` are the sides that
// one and the same wall has had and now has.
void placements_renumber(struct placements *placements, const char *name, int from, int to);
void placements_forget(struct placements *placements, const char *name);

// The layout's wall at which a sensor's surface starts, or -1 for the floor.
int sensor_side(const struct sensor *sensor, const struct room_layout *layout);
