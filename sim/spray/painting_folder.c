#include "sim/spray/painting_folder.h"

#include "protocol/support/text.h"
#include "sim/engine/scene.h"

#include <assert.h>
#include <ctype.h>
#include <dirent.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#define ROOM_MARK ".room-"
enum { ROOM_DIGITS = 8 };

static void append_escaped(struct bytes *path, const char *name) {
  for (const unsigned char *c = (const unsigned char *)name; *c; c++)
    bytes_print(path, isalnum(*c) || *c == '-' || *c == '_' || *c > 127 ? "%c" : "%%%02X", *c);
}

// Of its measures in millimetres, so that no processor or later version rounds it otherwise.
static uint32_t room_number(const struct room_layout *room) {
  struct bytes measures = {0};
  bytes_append_number(&measures, (uint64_t)llround(1000 * room->wall_height), 8);
  bytes_append_number(&measures, (uint64_t)llround(1000 * room->size[1]), 8);
  for (int i = 0; i < 2 * room->corner_count; i++)
    bytes_append_number(&measures, (uint64_t)llround(1000 * room->corners[i / 2][i % 2]), 8);
  uint32_t number = (uint32_t)XXH3_64bits(measures.data, measures.size);
  bytes_free(&measures);
  return number;
}

static bool lies_on_room(const struct simulation *simulation) {
  bool any = false;
  for (int m = 0; m < simulation->object_count; m++)
    any |= simulation->objects[m]->is_room;
  return any;
}

static bool is_folder_of(const char *entry, const char *name) {
  if (strncmp(entry, name, strlen(name)) != 0)
    return false;
  const char *rest = entry + strlen(name);
  return !*rest || (!strncmp(rest, ROOM_MARK, strlen(ROOM_MARK)) &&
                    strlen(rest) == strlen(ROOM_MARK) + ROOM_DIGITS);
}

static void find_last_painted(const char *parent, const char *name, char found[PATH_CAPACITY]) {
  DIR *listing = opendir(parent);
  if (!listing)
    return;
  double latest = -INFINITY;
  for (struct dirent *entry; (entry = readdir(listing));) {
    char picture[PATH_CAPACITY];
    struct stat status;
    struct error ignored;
    if (!is_folder_of(entry->d_name, name) ||
        !path_format(picture, &ignored, "%s/%s/painting.png", parent, entry->d_name) ||
        stat(picture, &status) != 0)
      continue;
    double changed = (double)status.st_mtim.tv_sec + 1e-9 * (double)status.st_mtim.tv_nsec;
    if (changed > latest && path_format(found, &ignored, "%s/%s", parent, entry->d_name))
      latest = changed;
  }
  closedir(listing);
}

bool painting_folders_find(struct painting_folders *folders, const struct simulation *simulation,
                           struct error *error) {
  const struct scene *scene = simulation->scene;
  struct bytes parent = {0}, name = {0};
  bytes_print(&parent, "%s/paintings/", scene->setup.state_folder);
  append_escaped(&parent, scene->spec.name);
  append_escaped(&name, simulation->name);
  assert(name.data);
  uint32_t room = room_number(&scene->setup.room);
  bool on_room = lies_on_room(simulation);
  bool ok = on_room && room != room_number(room_layout_default())
                ? path_format(folders->own, error, "%s/%s" ROOM_MARK "%0*x", parent.data, name.data,
                              ROOM_DIGITS, room)
                : path_format(folders->own, error, "%s/%s", parent.data, name.data);
  folders->other_room[0] = 0;
  if (ok && on_room && access(folders->own, F_OK) != 0)
    find_last_painted((const char *)parent.data, (const char *)name.data, folders->other_room);
  bytes_free(&parent);
  bytes_free(&name);
  return ok;
}
