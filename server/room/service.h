// Tells clients of the room and its calibration, as notices, and takes the operator's changes. All
// of it runs on the loop's thread.
#pragma once

#include "server/net/routes.h"
#include "server/room/room.h"

struct room_service {
  struct hub *hub;
  const char *state_folder;
  cJSON *room;                  // the message
  cJSON *corrections, *saved;   // by projector, including any that this room does not have
  char adjusted[NAME_CAPACITY]; // whose correction goes out alone while it is being dragged
  uint32_t pattern_sender;      // the pattern ends when this connection does
  struct assets assets;
};

// Sets hub->room. On failure there is nothing to stop.
bool room_service_start(struct room_service *service, const struct room *room, struct hub *hub,
                        const char *state_folder, struct error *error);
void room_service_stop(struct room_service *service);

// Whether the message is for room_service_submit() rather than an event of the show.
bool room_service_takes(const cJSON *message);
bool room_service_submit(struct room_service *service, const cJSON *message, enum role role,
                         uint32_t sender, struct error *error);
void room_service_leave(struct room_service *service, uint32_t sender);

// Answers POST /api/room/KIND. In upload.c.
bool room_service_upload(struct hub *hub, const struct request *request, struct response *response,
                         struct error *error);
