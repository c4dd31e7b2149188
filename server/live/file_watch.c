#include "server/live/file_watch.h"

#include "protocol/support/memory.h"
#include "sim/engine/object.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

static uint64_t stamp_of_one(const char *path, uint64_t seed) {
  struct stat status = {0};
  stat(path, &status);
  const int64_t facts[] = {(int64_t)status.st_ino, status.st_size, status.st_mtim.tv_sec,
                           status.st_mtim.tv_nsec};
  return XXH3_64bits_withSeed(facts, sizeof facts, seed);
}

// A model's materials and textures usually lie beside it, under its name.
static uint64_t stamp_of(const struct watched_file *file) {
  static const char *const companions[] = {".mtl", ".bin", ".png", ".jpg"};
  uint64_t stamp = stamp_of_one(file->path, 0);
  const char *dot = strrchr(path_name(file->path), '.');
  for (size_t i = 0; dot && file->scene >= 0 && i < COUNT_OF(companions); i++) {
    char path[PATH_CAPACITY + 8];
    snprintf(path, sizeof path, "%.*s%s", (int)(dot - file->path), file->path, companions[i]);
    stamp = stamp_of_one(path, stamp);
  }
  return stamp;
}

static void add(struct file_watch *watch, const struct file_watch *before, const char *path,
                int scene) {
  if (!path || !path[0])
    return;
  struct watched_file file = {duplicate(path, strlen(path) + 1, 1), scene};
  file.seen = file.tried = file.taken = stamp_of(&file);
  for (size_t i = 0; i < before->count; i++)
    if (!strcmp(before->files[i].path, path) && (before->files[i].scene < 0) == (scene < 0))
      file.tried = file.taken = before->files[i].taken;
  watch->files = reserve(watch->files, &watch->capacity, watch->count + 1, sizeof file);
  watch->files[watch->count++] = file;
}

static bool names_plain_file(const struct scene_spec *spec, struct param_place place) {
  const char *value = (const char *)scene_spec_values(spec, place.group) + place.param->offset;
  return place.param->type == PARAM_FILE && !scene_spec_names_code(spec, place) &&
         !(place.param->or_simulation && param_names_simulation(value));
}

void file_watch_follow(struct file_watch *watch, const struct show *show, const char *show_path,
                       const char *room_path) {
  struct file_watch before = *watch;
  *watch = (struct file_watch){0};
  add(watch, &before, show_path, WATCH_SHOW);
  add(watch, &before, room_path, WATCH_SHOW); // what it says is compared, unlike its meshes
  for (int i = 0; i < show->room.projector_count; i++)
    for (int kind = 0; kind < ROOM_FILE_COUNT; kind++)
      add(watch, &before, show->room.projectors[i].files[kind], WATCH_ROOM);
  for (int scene = 0; scene < show->scene_count; scene++) {
    const struct scene_spec *spec = &show->scenes[scene].spec;
    for (struct param_place place = {0}; scene_spec_next(spec, &place);)
      if (names_plain_file(spec, place))
        add(watch, &before,
            (const char *)scene_spec_values(spec, place.group) + place.param->offset, scene);
    for (int g = 0; g < spec->group_count; g++)
      for (size_t i = 0; spec->groups[g].code && spec->groups[g].code->files[i]; i++)
        add(watch, &before, spec->groups[g].code->files[i], WATCH_CODE);
    for (int i = 0; i < spec->object_count; i++)
      add(watch, &before,
          ((const struct object_params *)scene_spec_values(spec, spec->objects[i].group))
              ->replacement,
          scene);
  }
  file_watch_free(&before);
}

bool file_watch_look(struct file_watch *watch) {
  bool settled = true;
  for (size_t i = 0; i < watch->count; i++) {
    struct watched_file *file = &watch->files[i];
    uint64_t stamp = stamp_of(file);
    settled &= stamp == file->seen;
    file->seen = stamp;
  }
  return settled && file_watch_untried(watch);
}

bool file_watch_changed(const struct file_watch *watch, int scene) {
  for (size_t i = 0; i < watch->count; i++)
    if (watch->files[i].scene == scene && watch->files[i].seen != watch->files[i].taken)
      return true;
  return false;
}

bool file_watch_untried(const struct file_watch *watch) {
  for (size_t i = 0; i < watch->count; i++)
    if (watch->files[i].seen != watch->files[i].tried)
      return true;
  return false;
}

void file_watch_take(struct file_watch *watch, bool worked) {
  for (size_t i = 0; i < watch->count; i++) {
    watch->files[i].tried = watch->files[i].seen;
    if (worked)
      watch->files[i].taken = watch->files[i].seen;
  }
}

void file_watch_free(struct file_watch *watch) {
  for (size_t i = 0; i < watch->count; i++)
    free(watch->files[i].path);
  free(watch->files);
}
