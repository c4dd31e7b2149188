// Tells clients of the room and its calibration, as notices, and takes the operator's changes. All
// of it runs on the loop's thread.
#pragma once

#include "server/show/room/room.h"
#include "server/stream/hub/hub.h"

struct calibration {
  struct hub *hub;
  const char *state_folder;
  cJSON *room;                  // the message
  cJSON *corrections, *saved;   // by projector, including any that this room does not have
  cJSON *pictures;              // by projector, as in frames.h
  cJSON *lenses;                // by projector, of those that are given by points
  char adjusted[NAME_CAPACITY]; // whose correction goes out alone while it is being dragged
  uint32_t pattern_sender;      // the pattern ends when this connection does
  struct assets assets;
};

// On failure there is nothing to stop.
bool calibration_start(struct calibration *calibration, const struct room *room, struct hub *hub,
                       const char *state_folder, struct error *error);
void calibration_stop(struct calibration *calibration);

// Unsaved corrections, uploads and the pattern stay. On failure nothing has changed.
bool calibration_change_room(struct calibration *calibration, const struct room *room,
                             struct error *error);

// Drops a projector's correction, also from the file. The others' unsaved changes stay unsaved.
void calibration_forget(struct calibration *calibration, const char *name);

// One of CALIBRATION_EVENTS.
bool calibration_apply(struct calibration *calibration, const struct event *event,
                       struct error *error);
void calibration_leave(struct calibration *calibration, uint32_t sender);

// Refuses a name that the room does not have.
bool calibration_check_projector(const struct calibration *calibration, const char *name,
                                 struct error *error);

// Takes a mesh or a mask, and returns the reference by which a correction can name it, or NULL. In
// upload.c.
cJSON *calibration_upload(struct calibration *calibration, const char *kind,
                          const struct bytes *body, struct error *error);
