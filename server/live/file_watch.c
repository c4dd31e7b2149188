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

void file_watch_follow(struct file_watch *watch, const struct show *show, const char *show_path,
                       const char *room_path) {
  struct file_watch before = *watch;
  *watch = (struct file_watch){0};
  add(watch, &before, show_path, WATCH_SHOW);
  add(watch, &before, room_path, WATCH_ROOM);
  for (int i = 0; i < show->room.projector_count; i++)
    for (int kind = 0; kind < ROOM_FILE_COUNT; kind++)
      add(watch, &before, show->room.projectors[i].files[kind], WATCH_ROOM);
  for (int scene = 0; scene < show->scene_count; scene++) {
    const struct scene_spec *spec = &show->scenes[scene].spec;
    for (struct param_place place = {0}; scene_spec_next(spec, &place);)
      if (place.param->type == PARAM_FILE)
        add(watch, &before,
            (const char *)scene_spec_values(spec, place.group) + place.param->offset, scene);
    for (int i = 0; i < spec->object_count; i++)
      add(watch, &before,
          ((const struct object_params *)scene_spec_values(spec, spec->objects[i].group))
              ->replacement,
          scene);
  }
  file_watch_free(&before);
}

bool file_watch_look(struct file_watch *watch) {
  bool changed = false, settled = true;
  for (struct watched_file *file = watch->files; file && file < watch->files + watch->count;
       file++) {
    uint64_t stamp = stamp_of(file);
    settled &= stamp == file->seen;
    changed |= stamp != file->tried;
    file->seen = stamp;
  }
  return changed && settled;
}

bool file_watch_changed(const struct file_watch *watch, int scene) {
  for (size_t i = 0; i < watch->count; i++)
    if (watch->files[i].scene == scene && watch->files[i].seen != watch->files[i].taken)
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
