#include "server/show/fingerprint.h"

#include "sim/engine/object.h"

#include <string.h>
#include <sys/stat.h>
#include <xxhash.h>

static void add(uint64_t *fingerprint, const void *data, size_t size) {
  *fingerprint = XXH3_64bits_withSeed(data, size, *fingerprint);
}

void fingerprint_add_text(uint64_t *fingerprint, const char *text) {
  add(fingerprint, text, strlen(text));
}

uint64_t fingerprint_of_json(const cJSON *json) {
  struct bytes text = {0};
  uint64_t fingerprint = 0;
  json_print(json, &text);
  add(&fingerprint, text.data, text.size);
  bytes_free(&text);
  return fingerprint;
}

// By its size and time, since reading a large model once more would delay the start.
static void add_file(uint64_t *fingerprint, const char *path) {
  struct stat status;
  if (path[0] && !stat(path, &status))
    add(fingerprint, (int64_t[]){status.st_size, status.st_mtime}, 2 * sizeof(int64_t));
}

static void add_room(uint64_t *fingerprint, const struct room *room) {
  add(fingerprint, &room->layout, sizeof room->layout);
  add(fingerprint, &room->projector_count, sizeof room->projector_count);
}

void fingerprints_finish(struct show *show) {
  for (struct show_scene *scene = show->scenes; scene < show->scenes + show->scene_count; scene++) {
    const struct scene_spec *spec = &scene->spec;
    add_room(&scene->fingerprint, &show->room);
    for (struct param_place place = {0}; scene_spec_next(spec, &place);)
      if (place.param->type == PARAM_FILE)
        add_file(&scene->fingerprint,
                 (const char *)scene_spec_values(spec, place.group) + place.param->offset);
    for (int g = 0; g < spec->group_count; g++)
      if (spec->groups[g].code)
        add(&scene->fingerprint, &spec->groups[g].code->stamp, sizeof spec->groups[g].code->stamp);
    for (int i = 0; i < spec->object_count; i++) {
      const struct object_params *params = scene_spec_values(spec, spec->objects[i].group);
      add_file(&scene->fingerprint, params->replacement);
      add_file(&scene->fingerprint, params->terrain_replacement);
    }
  }
}
