#include "server/show/room/stored_room.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/sgct.h"

#include <string.h>
#include <unistd.h>

// It goes whole to operators, in one message.
enum { STORED_ROOM_BYTE_LIMIT = 200000 };

static const char *const changeable_keys[] = {"size",    "outline", "height",         "cylinder",
                                              "dome",    "eye",     "eye_separation", "projectors",
                                              "sensors", NULL};

static cJSON *parse(const char *path, const struct bytes *text, struct error *error) {
  struct json_document document;
  if (!json_parse(&document, path, text->data, text->size, error))
    return NULL;
  cJSON *room = NULL;
  if (!cJSON_IsObject(document.root) || is_sgct(document.root) || json_get(document.root, "room"))
    error_set(error, ERROR_UNSUPPORTED, "%s: the set-up edits only a plain room file", path);
  else
    room = cJSON_Duplicate(document.root, true);
  json_free(&document);
  return room;
}

cJSON *stored_room_read(const char *path, struct error *error) {
  struct bytes text = {0};
  cJSON *room = NULL;
  if (file_read(path, STORED_ROOM_BYTE_LIMIT, &text, error)) {
    room = parse(path, &text, error);
  } else if (error->code == ERROR_NOT_FOUND) {
    room = cJSON_CreateObject();
    cJSON_AddNumberToObject(room, "version", 1);
  }
  bytes_free(&text);
  return room;
}

static bool check_key(const char *name, struct error *error) {
  struct choices choices = {.given = name};
  for (const char *const *key = changeable_keys; *key; key++) {
    if (!strcmp(*key, name))
      return true;
    choices_add(&choices, *key);
  }
  return REFUSE_CHOICE(&choices, "key", error);
}

static bool is_sensor_device(const char *path) {
  static const char *const starts[] = {"/dev/ttyUSB", "/dev/ttyACM", "/dev/video", "/dev/serial/",
                                       "/dev/v4l/"};
  bool found = false;
  for (size_t i = 0; i < COUNT_OF(starts); i++)
    found |= !strncmp(path, starts[i], strlen(starts[i]));
  return found && !strstr(path, "..");
}

static bool check_devices(const cJSON *sensors, struct error *error) {
  for (const cJSON *one = sensors ? sensors->child : NULL; one; one = one->next) {
    const cJSON *device = json_get(one, "device");
    if (cJSON_IsString(device) && !is_sensor_device(device->valuestring))
      return REFUSE(error, ERROR_FORBIDDEN,
                    "device: expected one such as /dev/ttyUSB0 or /dev/video0, got %s. Only the "
                    "room file can name another",
                    json_excerpt(device).text);
  }
  return true;
}

// An operator's token must not open the server's files.
static bool check_changes(const cJSON *changes, struct error *error) {
  if (!cJSON_IsObject(changes))
    return REFUSE(error, ERROR_BAD_VALUE, "expected keys of a room, got %s",
                  json_excerpt(changes).text);
  for (const cJSON *change = changes->child; change; change = change->next)
    if (!check_key(change->string, error))
      return false;
  const cJSON *projectors = json_get(changes, "projectors");
  for (const cJSON *one = projectors ? projectors->child : NULL; one; one = one->next)
    for (const char *const *key = room_file_names; *key; key++)
      if (json_get(one, *key) && !cJSON_IsNull(json_get(one, *key)))
        return REFUSE(error, ERROR_FORBIDDEN,
                      "%s: an event cannot name a file; import it on the calibration page", *key);
  return check_devices(json_get(changes, "sensors"), error);
}

static void merge(cJSON *target, const cJSON *changes) {
  for (const cJSON *change = changes->child; change; change = change->next) {
    if (cJSON_IsNull(change))
      cJSON_DeleteItemFromObjectCaseSensitive(target, change->string);
    else if (cJSON_IsObject(change))
      merge(json_branch(target, change->string), change);
    else
      json_put(target, change->string, cJSON_Duplicate(change, true));
  }
}

bool stored_room_change(cJSON *room, const cJSON *changes, const char *path, struct error *error) {
  if (!check_changes(changes, error))
    return REFUSE_IN(error, "changes");
  merge(room, changes);
  struct room read;
  if (!room_read(&read, &(struct json_document){room, path}, room, error))
    return false;
  room_free(&read);
  return true;
}

// A line for each key, and for each projector, so that a person can read and edit it.
static void print(const cJSON *value, int depth, struct bytes *out) {
  bool spreads = cJSON_IsObject(value) && value->child &&
                 (depth == 0 || (depth == 1 && cJSON_IsObject(value->child)));
  if (!spreads) {
    json_print(value, out);
    return;
  }
  for (const cJSON *member = value->child; member; member = member->next) {
    bytes_print(out, "%c\n%*s", member == value->child ? '{' : ',', 2 * depth + 2, "");
    json_print(&(cJSON){.type = cJSON_String, .valuestring = member->string}, out);
    bytes_print(out, ": ");
    print(member, depth + 1, out);
  }
  bytes_print(out, "\n%*s}%s", 2 * depth, "", depth ? "" : "\n");
}

static bool is_as_printed(const char *path, const struct bytes *text) {
  struct bytes printed = {0};
  cJSON *room = parse(path, text, &(struct error){0});
  if (room)
    print(room, 0, &printed);
  bool same = printed.data && text->data && printed.size == text->size &&
              !memcmp(printed.data, text->data, text->size);
  cJSON_Delete(room);
  bytes_free(&printed);
  return same;
}

static bool copy_aside(const char *path, const struct bytes *text, struct error *error) {
  char copy[PATH_CAPACITY];
  int number = 0;
  do {
    if (!path_format(copy, error, "%s.edited-%d", path, ++number))
      return false;
  } while (!access(copy, F_OK));
  if (!file_write_atomically(copy, text->data, text->size, error))
    return false;
  log_info("%s was edited by hand, and is kept as %s", path, path_name(copy));
  return true;
}

bool stored_room_write(const char *path, const cJSON *room, struct error *error) {
  struct bytes before = {0}, text = {0};
  print(room, 0, &text);
  bool ok = text.size <= STORED_ROOM_BYTE_LIMIT ||
            REFUSE(error, ERROR_TOO_LARGE, "%s: the set-up keeps rooms of up to %d bytes", path,
                   STORED_ROOM_BYTE_LIMIT);
  if (ok && file_read(path, STORED_ROOM_BYTE_LIMIT, &before, error))
    ok = is_as_printed(path, &before) || copy_aside(path, &before, error);
  else
    ok = ok && error->code == ERROR_NOT_FOUND;
  ok = ok && file_write_atomically(path, text.data, text.size, error);
  bytes_free(&before);
  bytes_free(&text);
  return ok;
}
