#include "server/live/director/levels.h"

#include "server/live/director/director_private.h"

#include <math.h>
#include <string.h>

bool director_lower_order(struct director *director, struct load_order *order) {
  director_lock(director);
  enum quality before = order->quality;
  if (order->epoch == director->epoch && order->scene != FORMER_SCENE) {
    const struct ladder *ladder = &director->show.scenes[order->scene].ladder;
    order->quality = ladder_next(ladder, before, -1);
    ladder_apply(ladder, order->quality, &order->spec);
  }
  director_unlock(director);
  return order->quality != before;
}

static bool is_steady(const struct director *director) {
  ASSERT_LOCKED(director);
  return director->ended == director->epoch && director->running != FORMER_SCENE;
}

bool director_running_level(struct director *director, struct running_level *running) {
  director_lock(director);
  const struct show_scene *scene = is_steady(director) && !director->paused && !director->resting
                                       ? &director->show.scenes[director->running]
                                       : NULL;
  bool open = scene && scene->ladder.automatic && !ladder_size_is_pinned(&scene->ladder);
  if (open) {
    *running = (struct running_level){
        .fingerprint = scene->fingerprint,
        .epoch = director->epoch,
        .level = scene->quality,
        .target = scene->target,
        .below = ladder_next(&scene->ladder, scene->quality, -1),
        .above = ladder_next(&scene->ladder, scene->quality, 1),
        .fell_short = director->ordered_scene == director->running &&
                      director->ordered_quality != scene->quality,
        .quiet_seconds = director->touched_tick > director->started_tick
                             ? (double)(director->tick - director->touched_tick) / director->rate
                             : INFINITY};
    memcpy(running->scene, scene->spec.name, sizeof running->scene);
  }
  director_unlock(director);
  return open;
}

void director_choose_levels(struct director *director,
                            void (*choose)(void *context, uint64_t fingerprint,
                                           enum quality *level),
                            void *context) {
  director_lock(director);
  for (int i = 0; i < director->show.scene_count; i++) {
    struct show_scene *scene = &director->show.scenes[i];
    if (scene->ladder.automatic)
      choose(context, scene->fingerprint, &scene->target);
    // A level that did not load is no longer asked for.
    if (i == director->running && is_steady(director) && scene->target == scene->quality)
      director->ordered_quality = scene->quality;
  }
  director_unlock(director);
}

bool director_change_level(struct director *director, uint32_t epoch, double fade_seconds) {
  director_lock(director);
  bool stands = epoch == director->epoch && is_steady(director);
  if (stands)
    director_order_load(director, director->running, fade_seconds);
  director_unlock(director);
  return stands;
}

bool director_copy_at_level(struct director *director, uint32_t epoch, enum quality level,
                            struct load_order *order, enum quality *above) {
  director_lock(director);
  bool stands = epoch == director->epoch && is_steady(director);
  if (stands) {
    const struct show_scene *scene = &director->show.scenes[director->running];
    *order = (struct load_order){.scene = director->running,
                                 .epoch = epoch,
                                 .room = director->show.room.layout,
                                 .quality = level};
    scene_spec_copy(&order->spec, &scene->spec);
    ladder_apply(&scene->ladder, level, &order->spec);
    *above = ladder_next(&scene->ladder, level, 1);
  }
  director_unlock(director);
  return stands;
}

void director_describe_level(struct director *director, cJSON *json) {
  ASSERT_LOCKED(director);
  const struct ladder *ladder =
      director->wanted == FORMER_SCENE ? NULL : &director->show.scenes[director->wanted].ladder;
  cJSON_AddStringToObject(json, "quality", quality_names[director->running_quality]);
  cJSON_AddBoolToObject(json, "quality_auto",
                        ladder && ladder->automatic && !ladder_size_is_pinned(ladder));
}
