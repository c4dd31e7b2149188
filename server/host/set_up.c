// The set-up page's side of the server: the room that the state folder keeps, and which number is
// which projector. A room in a file of the user's own is never written.
#include "protocol/support/thread.h"
#include "server/host/links.h"
#include "server/host/show_host.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/stored_room.h"
#include "server/show/state/state_folder.h"
#include "server/stream/hub/numbering.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

static bool has_users_room(const struct show_host *show_host) {
  return show_host->host->options->room ||
         (show_host->room_path[0] && strcmp(show_host->room_path, show_host->stored_room) != 0);
}

bool show_host_open_stored_room(struct show_host *show_host, struct error *problem) {
  struct room room;
  if (show_host->host->options->room || access(show_host->stored_room, F_OK))
    return true;
  if (room_load(&room, show_host->stored_room, problem)) {
    room_free(&room);
    return true;
  }
  state_file_set_aside(show_host->stored_room, problem);
  return REFUSE_IN(problem, "the room has been set aside, as it cannot be read");
}

static cJSON *describe_numbers(const struct numbers *numbers) {
  cJSON *list = cJSON_Duplicate(numbers->placed, true);
  for (cJSON *entry = list->child; entry; entry = entry->next)
    cJSON_DeleteItemFromObjectCaseSensitive(entry, "key");
  return list;
}

// It names files and may hold a token, so it is neither recorded nor passed on.
void show_host_tell_set_up(struct show_host *show_host) {
  ASSERT_THREAD(THREAD_LOOP);
  struct host *host = show_host->host;
  cJSON *notice = json_message("set_up");
  cJSON_AddStringToObject(notice, "for", "operators");
  cJSON_AddTrueToObject(notice, "local");
  cJSON_AddStringToObject(notice, "file", show_host->room_path);
  cJSON *room = has_users_room(show_host)
                    ? NULL
                    : stored_room_read(show_host->stored_room, &(struct error){0});
  cJSON_AddItemToObject(notice, "room", room ? room : cJSON_CreateNull());
  cJSON_AddItemToObject(notice, "numbers", describe_numbers(&host->hub.numbers));
  host->hub.numbers.has_news = false;
  struct bytes address = {0};
  links_append_numbered(host, &address);
  cJSON_AddStringToObject(notice, "address", (char *)address.data);
  bytes_free(&address);
  feed_notice(&host->hub.feed, notice);
}

// The look keeps the watch from taking the server's own writing for somebody's edit.
static bool take_up_stored_room(struct show_host *show_host, struct error *error) {
  file_watch_look(&show_host->watch);
  return show_host_reload(show_host, error);
}

// A room can be sound, and yet not suit the show.
static bool store(struct show_host *show_host, const cJSON *room, const cJSON *before,
                  struct error *error) {
  const char *path = show_host->stored_room;
  bool existed = !access(path, F_OK);
  if (!stored_room_write(path, room, error))
    return false;
  if (take_up_stored_room(show_host, error))
    return true;
  struct error ignored;
  if (existed)
    stored_room_write(path, before, &ignored);
  else
    unlink(path);
  take_up_stored_room(show_host, &ignored);
  return false;
}

static void forget_sensors_not_in(struct sensors *sensors, const cJSON *room, const cJSON *other) {
  const cJSON *one;
  cJSON_ArrayForEach(one, json_get(room, "sensors")) {
    if (!json_get(json_get(other, "sensors"), one->string))
      placements_forget(&sensors->placements, one->string);
  }
}

// Names are given out again, and a newcomer must not get what was measured for another device.
static void forget_removed(struct show_host *show_host, const cJSON *before, const cJSON *after) {
  const cJSON *one;
  cJSON_ArrayForEach(one, json_get(before, "projectors")) {
    if (!json_get(json_get(after, "projectors"), one->string))
      calibration_forget(&show_host->calibration, one->string);
  }
  forget_sensors_not_in(&show_host->sensors, before, after);
  forget_sensors_not_in(&show_host->sensors, after, before); // its forerunner was removed by hand
  sensors_place(&show_host->sensors);
}

bool show_host_edit_room(struct show_host *show_host, const cJSON *changes, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  if (has_users_room(show_host))
    return REFUSE(error, ERROR_FORBIDDEN,
                  "the room comes from %s, which Fieldcast never writes; edit that file",
                  show_host->room_path);
  cJSON *before = stored_room_read(show_host->stored_room, error);
  cJSON *room = cJSON_Duplicate(before, true);
  bool ok = room && stored_room_change(room, changes, show_host->stored_room, error) &&
            store(show_host, room, before, error);
  if (ok)
    forget_removed(show_host, before, room);
  cJSON_Delete(room);
  cJSON_Delete(before);
  show_host_tell_set_up(show_host); // the show may wait for its shaders before it takes the room up
  return ok;
}

static void join_sync(void *context, struct client *client) {
  struct host *host = context;
  room_sync_greet(&host->site.sync, host->hub.clients, client);
}

bool show_host_place(struct show_host *show_host, double number, const char *projector,
                     struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct host *host = show_host->host;
  if (number != floor(number))
    return REFUSE(error, ERROR_BAD_VALUE, "place_number.number: expected a whole number, got %g",
                  number);
  if (projector[0] && !calibration_check_projector(&show_host->calibration, projector, error))
    return REFUSE_IN(error, "place_number.projector");
  if (!hub_place(&host->hub, (uint32_t)number, projector, join_sync, host, error))
    return false;
  show_host_tell_set_up(show_host);
  return true;
}
