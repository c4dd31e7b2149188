// Which scene should be loaded, and what follows when that works, fails, or the show is edited.
#include "server/director/director.h"

#include <stdio.h>
#include <string.h>

#define EDIT_SECONDS 0.3

void director_order_load(struct director *director, int scene, double change_seconds) {
  director->wanted = scene;
  director->change_seconds = change_seconds;
  director->epoch++;
  director->settings_version++;
}

void director_reload(struct director *director) {
  pthread_mutex_lock(&director->lock);
  if (director->staged == director->epoch)
    director_order_load(director, director->wanted, 0);
  pthread_mutex_unlock(&director->lock);
}

static int find_namesake(const struct show *show, const struct scene_spec *spec) {
  int index = show->start;
  show_find_scene(show, spec->name, &index, &(struct error){0});
  return index;
}

void director_replace_show(struct director *director, struct show *show, bool files_changed) {
  pthread_mutex_lock(&director->lock);
  const struct scene_spec *running = director_spec(director, director->running);
  int wanted = find_namesake(show, director_spec(director, director->wanted));
  bool same_room = !memcmp((const char *)show->room.size, (const char *)director->show.room.size,
                           sizeof show->room.size);
  bool carries_on = !files_changed && same_room && director->staged == director->epoch &&
                    director->running != FORMER_SCENE &&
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
  pthread_mutex_unlock(&director->lock);
}

bool director_take_order(struct director *director, struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  bool waiting = director->served != director->epoch;
  if (waiting) {
    scene_spec_copy(&order->spec, director_spec(director, director->wanted));
    order->scene = director->wanted;
    order->epoch = director->served = director->epoch;
    order->change_seconds = director->change_seconds;
    memcpy(order->room_size, director->show.room.size, sizeof order->room_size);
  }
  pthread_mutex_unlock(&director->lock);
  return waiting;
}

bool director_order_stands(struct director *director, const struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  bool stands = order->epoch == director->epoch;
  pthread_mutex_unlock(&director->lock);
  return stands;
}

// Values may have been set while it loaded.
static void end_order(struct director *director, int scene) {
  director->running = director->wanted = scene;
  director->staged = director->epoch;
  director->values_version++;
  director->settings_version++;
}

bool director_order_staged(struct director *director, const struct load_order *order) {
  pthread_mutex_lock(&director->lock);
  bool stands = order->epoch == director->epoch;
  if (stands)
    end_order(director, order->scene);
  pthread_mutex_unlock(&director->lock);
  return stands;
}

static void take_back_rebuilds(struct director *director, const struct scene_spec *loaded) {
  struct scene_spec *spec = director_spec(director, director->running);
  for (struct param_place place = {0}; scene_spec_next(spec, &place);) {
    void *values = scene_spec_values(spec, place.group);
    if (!place.param->rebuild ||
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
  pthread_mutex_lock(&director->lock);
  if (order->epoch == director->epoch) {
    take_back_rebuilds(director, loaded);
    end_order(director, director->running);
  }
  pthread_mutex_unlock(&director->lock);
}
