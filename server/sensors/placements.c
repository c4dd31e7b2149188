#include "server/sensors/placements.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "server/show/room/sensor_reader.h"
#include "server/show/state/state_folder.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum { BYTE_LIMIT = 256000 }; // well under what a client's outbox may hold

enum part { PLACE, AREAS, PART_COUNT };
static const char *const part_names[] = {"place", "areas"};

int sensor_side(const struct sensor *sensor, const struct room_layout *layout) {
  int side = 0;
  while (side < layout->corner_count - 1 && layout->starts[side] < sensor->surface.start)
    side++;
  return sensor->surface.is_wall ? side : -1;
}

static cJSON *describe_part(const struct sensor *sensor, enum part part) {
  cJSON *place = cJSON_CreateObject(), *areas = cJSON_CreateObject();
  sensor_placement_describe(sensor, place);
  json_put(areas, "ignore", cJSON_DetachItemFromObjectCaseSensitive(place, "ignore"));
  cJSON_Delete(part == PLACE ? areas : place);
  return part == PLACE ? place : areas;
}

// As it does when the room file gives no corners.
static bool covers_its_surface(const struct sensor *sensor) {
  const struct sensor_surface *surface = &sensor->surface;
  for (int i = 0; i < 4; i++) {
    const double *corner = sensor->placement.corners[i];
    bool is_right = i == 1 || i == 2, is_far = (i < 2) == surface->is_wall;
    if (fabs(corner[0] - surface->low[0] - is_right * surface->size[0]) > 1e-9 ||
        fabs(corner[1] - surface->low[1] - is_far * surface->size[1]) > 1e-9)
      return false;
  }
  return true;
}

// Measuring the room again does not move its sensors, so nothing here depends on its size.
static cJSON *describe_written(const struct sensor *written, const struct room_layout *layout,
                               enum part part) {
  cJSON *json = describe_part(written, part);
  if (json_get(json, "corners") && covers_its_surface(written))
    json_put(json, "corners", cJSON_CreateNull());
  json_put(json, "side", cJSON_CreateNumber(sensor_side(written, layout)));
  return json;
}

static bool read_placement(struct sensor_placement *placement, const cJSON *json,
                           struct error *error) {
  return sensor_placement_read(placement, &(struct json_document){(cJSON *)json}, json, error);
}

bool placements_apply(const struct placements *placements, const struct sensor *written,
                      const struct room_layout *layout, struct sensor *placed) {
  memcpy(placed, written, sizeof *placed);
  bool all_hold = true;
  for (enum part part = 0; part < PART_COUNT; part++) {
    const cJSON *change = json_get(json_get(placements->present, written->name), part_names[part]);
    cJSON *was = describe_written(written, layout, part), *own = describe_part(written, part);
    if (cJSON_Compare(was, json_get(change, "was"), true))
      read_placement(&placed->placement, json_get(change, "now"), &(struct error){0});
    else if (change && !cJSON_Compare(own, json_get(change, "now"), true))
      all_hold = false;
    cJSON_Delete(was);
    cJSON_Delete(own);
  }
  return all_hold;
}

static bool check_keys(const struct sensor *sensor, const cJSON *json, struct error *error) {
  if (!cJSON_IsObject(json))
    return REFUSE(error, ERROR_BAD_VALUE, "expected an object, got %s", json_excerpt(json).text);
  cJSON *known = cJSON_CreateObject();
  sensor_placement_describe(sensor, known);
  const cJSON *item = json->child;
  while (item && json_get(known, item->string))
    item = item->next;
  if (item) {
    struct choices choices = {.given = item->string};
    for (const cJSON *key = known->child; key; key = key->next)
      choices_add(&choices, key->string);
    choices_explain(&choices, "key", error);
  }
  cJSON_Delete(known);
  return !item;
}

// Only the parts that differ from the room file's are kept.
static void note_changes(cJSON *all, const struct sensor *written, const struct sensor *placed,
                         const struct room_layout *layout) {
  cJSON_DeleteItemFromObjectCaseSensitive(all, written->name);
  for (enum part part = 0; part < PART_COUNT; part++) {
    cJSON *own = describe_part(written, part), *now = describe_part(placed, part);
    if (!cJSON_Compare(own, now, true)) {
      cJSON *change = json_branch(json_branch(all, written->name), part_names[part]);
      json_put(change, "was", describe_written(written, layout, part));
      json_put(change, "now", cJSON_Duplicate(now, true));
    }
    cJSON_Delete(own);
    cJSON_Delete(now);
  }
}

bool placements_change(struct placements *placements, const struct sensor *written,
                       const struct room_layout *layout, const cJSON *json, struct error *error) {
  assert(placements->present);
  struct sensor placed;
  placements_apply(placements, written, layout, &placed);
  if (!check_keys(written, json, error) || !read_placement(&placed.placement, json, error))
    return REFUSE_IN(error, "the placement of %s", written->name);
  cJSON *changed = cJSON_Duplicate(placements->present, true);
  note_changes(changed, written, &placed, layout);
  struct bytes text = {0};
  json_print(changed, &text);
  size_t size = text.size;
  bytes_free(&text);
  if (size > BYTE_LIMIT) {
    cJSON_Delete(changed);
    return REFUSE(error, ERROR_TOO_LARGE,
                  "all sensors' changes together may take %d bytes; draw simpler areas",
                  BYTE_LIMIT);
  }
  cJSON_Delete(placements->present);
  placements->present = changed;
  return true;
}

static bool check_file(const struct json_document *document, struct error *error) {
  const cJSON *all = json_get(document->root, "sensors");
  if (!cJSON_IsObject(all))
    return REFUSE_AT(document, document->root, error, ERROR_BAD_FILE, "it has no \"sensors\"");
  struct sensor_placement scratch = {0};
  for (const cJSON *entry = all->child; entry; entry = entry->next)
    for (enum part part = 0; part < PART_COUNT; part++)
      if (!sensor_placement_read(&scratch, document,
                                 json_get(json_get(entry, part_names[part]), "now"), error))
        return false;
  return true;
}

void placements_load(struct placements *placements, const char *state_folder) {
  struct json_document document;
  struct error error;
  *placements = (struct placements){0};
  if (path_format(placements->path, &error, "%s/sensors.json", state_folder) &&
      state_file_read(placements->path, PLACEMENTS_VERSION, &document)) {
    if (check_file(&document, &error))
      placements->saved = cJSON_Duplicate(json_get(document.root, "sensors"), true);
    else
      state_file_set_aside(placements->path, &error);
    json_free(&document);
  }
  if (!placements->saved)
    placements->saved = cJSON_CreateObject();
  placements_revert(placements);
}

void placements_free(struct placements *placements) {
  cJSON_Delete(placements->present);
  cJSON_Delete(placements->saved);
}

bool placements_are_saved(const struct placements *placements) {
  return cJSON_Compare(placements->present, placements->saved, true);
}

static bool write_file(const char *path, const cJSON *sensors, struct error *error) {
  cJSON *file = cJSON_CreateObject();
  json_put(file, "version", cJSON_CreateNumber(PLACEMENTS_VERSION));
  json_put(file, "sensors", cJSON_Duplicate(sensors, true));
  bool ok = state_file_write(path, file, error);
  cJSON_Delete(file);
  return ok;
}

bool placements_save(struct placements *placements, struct error *error) {
  if (!write_file(placements->path, placements->present, error))
    return REFUSE_IN(error, "not saved; the earlier places stand");
  cJSON_Delete(placements->saved);
  placements->saved = cJSON_Duplicate(placements->present, true);
  return true;
}

static void rewrite_saved(const struct placements *placements) {
  struct error error;
  if (!write_file(placements->path, placements->saved, &error))
    log_warning("the sensors' saved places have not followed the room: %s", error.message);
}

static bool renumber(cJSON *entry, int from, int to) {
  bool any = false;
  for (enum part part = 0; part < PART_COUNT; part++) {
    cJSON *was = json_get(json_get(entry, part_names[part]), "was");
    if (json_number(was, "side", -1) == from) {
      json_put(was, "side", cJSON_CreateNumber(to));
      any = true;
    }
  }
  return any;
}

void placements_renumber(struct placements *placements, const char *name, int from, int to) {
  assert(from >= 0 && to >= 0);
  renumber(json_get(placements->present, name), from, to);
  if (renumber(json_get(placements->saved, name), from, to))
    rewrite_saved(placements);
}

void placements_forget(struct placements *placements, const char *name) {
  cJSON_DeleteItemFromObjectCaseSensitive(placements->present, name);
  if (!json_get(placements->saved, name))
    return;
  cJSON_DeleteItemFromObjectCaseSensitive(placements->saved, name);
  rewrite_saved(placements);
}

void placements_revert(struct placements *placements) {
  cJSON_Delete(placements->present);
  placements->present = cJSON_Duplicate(placements->saved, true);
}
