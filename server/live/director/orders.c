// Which scene should be loaded, and what follows when that works, fails, or the show is edited.
#include "server/live/director/director_private.h"

#include "protocol/support/log.h"

#include <stdio.h>
#include <string.h>

#define EDIT_SECONDS 0.3

void director_order_load(struct director *director, int scene, double change_seconds) {
  ASSERT_LOCKED(director);
  assert(scene >= FORMER_SCENE && scene < director->show.scene_count);
  director->wanted = scene;
  director->change_seconds = change_seconds;
  director->out_of_memory = false;
  director->epoch++;
  director->settings_version++;
}

void director_reload(struct director *director, bool out_of_memory) {
  director_lock(director);
  if (director->ended == director->epoch) {
    director_order_load(director, director->wanted, 0);
    director->out_of_memory = out_of_memory;
  }
  director_unlock(director);
}

static int find_namesake(const struct show *show, const struct scene_spec *spec) {
  int index = show->start;
  show_find_scene(show, spec->name, &index, &(struct error){0});
  return index;
}

static void apply_recent_changes(struct director *director, struct show *show,
                                 const cJSON *stored) {
  for (int i = 0; i < show->scene_count; i++) {
    struct scene_spec *spec = &show->scenes[i].spec;
    cJSON *changes = json_get(director->changes, spec->name);
    for (cJSON *value = changes ? changes->child : NULL, *next; value; value = next) {
      next = value->next;
      struct param_place place;
      struct error ignored;
      if (!json_get(json_get(stored, spec->name), value->string) ||
          !scene_spec_find(spec, value->string, &place, &ignored) ||
          place.param->type == PARAM_FILE ||
          !param_read(place.param, scene_spec_values(spec, place.group), value, NULL, &ignored))
        cJSON_Delete(cJSON_DetachItemViaPointer(changes, value));
      else
        ladder_pin(&show->scenes[i].ladder, place);
    }
  }
}

// An edit alone should neither restart a scene nor send it back to its first level.
static void keep_levels(const struct show *before, struct show *show) {
  for (struct show_scene *scene = show->scenes; scene < show->scenes + show->scene_count; scene++) {
    int old;
    if (!show_find_scene(before, scene->spec.name, &old, &(struct error){0}) ||
        scene->ladder.automatic != before->scenes[old].ladder.automatic)
      continue;
    show_scene_set_quality(scene, before->scenes[old].quality);
    scene->target = before->scenes[old].target;
  }
}

static int count_cameras(const struct room *room) {
  int count = 0;
  for (int i = 0; i < room->sensor_count; i++)
    count += room->sensors[i].connection.type == SENSOR_CAMERA;
  return count;
}

void director_replace_show(struct director *director, struct show *show, const cJSON *stored,
                           bool files_changed) {
  director_lock(director);
  apply_recent_changes(director, show, stored);
  keep_levels(&director->show, show);
  const struct scene_spec *running = director_spec(director, director->running);
  int wanted = find_namesake(show, director_spec(director, director->wanted));
  bool same_room = !memcmp((const char *)&show->room.layout,
                           (const char *)&director->show.room.layout, sizeof show->room.layout);
  // A camera's shader is compiled with the scene, so that no tick waits for that.
  bool new_camera = count_cameras(&show->room) > count_cameras(&director->show.room);
  bool carries_on = !files_changed && same_room && !new_camera &&
                    director->ended == director->epoch && director->running != FORMER_SCENE &&
                    scene_spec_builds_alike(running, &show->scenes[wanted].spec);
  if (director->running != FORMER_SCENE) {
    scene_spec_free(&director->former);
    scene_spec_copy(&director->former, running);
  }
  for (int axis = 0; axis < 3; axis++)
    if (show->room.eye[axis] != director->show.room.eye[axis])
      director->head[axis] = (float)show->room.eye[axis];
  director->fades.count = 0;
  show_free(&director->show);
  director->show = *show;
  *show = (struct show){0};
  director->running = carries_on ? wanted : FORMER_SCENE;
  director->wanted = wanted;
  if (!carries_on)
    director_order_load(director, wanted, EDIT_SECONDS);
  director_find_entry(director);
  director->values_version++;
  director->settings_version++;
  director_unlock(director);
}

static void choose_level(struct director *director, struct load_order *order) {
  director->ordered_scene = order->scene;
  order->quality = director->running_quality;
  if (order->scene == FORMER_SCENE)
    return;
  const struct show_scene *scene = &director->show.scenes[order->scene];
  director->ordered_quality = scene->target;
  order->quality =
      director->out_of_memory ? ladder_next(&scene->ladder, scene->quality, -1) : scene->target;
  if (director->out_of_memory && order->quality != scene->quality)
    log_warning("scene %s ran out of memory. It runs at %s quality in place of %s",
                scene->spec.name, quality_names[order->quality], quality_names[scene->quality]);
  ladder_apply(&scene->ladder, order->quality, &order->spec);
}

bool director_take_order(struct director *director, struct load_order *order) {
  director_lock(director);
  bool waiting = director->taken != director->epoch;
  if (waiting) {
    scene_spec_copy(&order->spec, director_spec(director, director->wanted));
    order->scene = director->wanted;
    order->epoch = director->taken = director->epoch;
    order->change_seconds = director->change_seconds;
    order->room = director->show.room.layout;
    order->camera_count = count_cameras(&director->show.room);
    choose_level(director, order);
  }
  director_unlock(director);
  return waiting;
}

bool director_order_stands(struct director *director, const struct load_order *order) {
  director_lock(director);
  bool stands = order->epoch == director->epoch;
  director_unlock(director);
  return stands;
}

// Values may have been set while it loaded.
static void end_order(struct director *director, int scene) {
  assert(director->taken == director->epoch);
  director->running = director->wanted = scene;
  director->ended = director->epoch;
  director->values_version++;
  director->settings_version++;
}

static void take_up_level(struct director *director, const struct load_order *order) {
  director->running_quality = order->quality;
  director->started_tick = director->tick;
  if (order->scene == FORMER_SCENE)
    return;
  struct show_scene *scene = &director->show.scenes[order->scene];
  ladder_apply(&scene->ladder, order->quality, &scene->spec);
  scene->quality = order->quality;
}

bool director_order_started(struct director *director, const struct load_order *order) {
  director_lock(director);
  bool stands = order->epoch == director->epoch;
  if (stands) {
    take_up_level(director, order);
    end_order(director, order->scene);
  }
  director_unlock(director);
  return stands;
}

static void take_back_rebuilds(struct director *director, const struct scene_spec *loaded) {
  struct scene_spec *spec = director_spec(director, director->running);
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    void *values = scene_spec_values(spec, place.group);
    // No event sets a file, and an edited shader's may lie elsewhere in the loaded values.
    if (!place.param->rebuild || place.param->type == PARAM_FILE ||
        param_equal(place.param, values, scene_spec_values(loaded, place.group)))
      continue;
    param_copy(place.param, values, scene_spec_values(loaded, place.group));
    char path[2 * NAME_CAPACITY];
    snprintf(path, sizeof path, "%s.%s", spec->groups[place.group].name, place.param->name);
    cJSON *changes = json_get(director->changes, spec->name);
    if (json_get(changes, path))
      json_put(changes, path, param_to_json(place.param, values));
  }
}

void director_order_failed(struct director *director, const struct load_order *order,
                           const struct scene_spec *loaded) {
  director_lock(director);
  if (order->epoch == director->epoch) {
    take_back_rebuilds(director, loaded);
    end_order(director, director->running);
  }
  director_unlock(director);
}
