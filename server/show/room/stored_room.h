// The room that the set-up keeps in the state folder. It is an ordinary room file, so it may also
// hold what somebody has added by hand.
#pragma once

#include "protocol/support/file.h"

#define STORED_ROOM_NAME "room.json"

// NULL if the file cannot be read, or is a show or another program's set-up. With no file, a room
// that says nothing.
cJSON *stored_room_read(const char *path, struct error *error);

// Merges `changes` into `room`, as RFC 7386 does, and checks that a room comes of it. `path` is
// where it is to be kept. After a failure `room` is only fit to be deleted.
bool stored_room_change(cJSON *room, const cJSON *changes, const char *path, struct error *error);

// Atomically. Comments cannot be carried over, so a file that was edited by hand is first copied.
bool stored_room_write(const char *path, const cJSON *room, struct error *error);
