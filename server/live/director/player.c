#include "server/live/director/player.h"

#include "protocol/support/log.h"
#include "server/live/director/levels.h"
#include "server/live/director/touch_log.h"

struct player *player_load(const struct load_order *order, struct scene_setup setup,
                           struct error *error) {
  setup.epoch = order->epoch;
  setup.room = order->room;
  struct scene *scene = scene_load(&order->spec, &setup, error);
  if (!scene)
    return NULL;
  struct player *player = allocate(1, sizeof *player);
  player->order = *order;
  scene_spec_copy(&player->order.spec, &order->spec);
  player->scene = scene;
  player->attract.random = setup.seed + order->epoch;
  capture_init(&player->capture, scene);
  camera_fingers_prepare(&player->camera_fingers, scene, order->camera_count);
  if (gpu_check(&scene->gpu, error))
    return player;
  error_locate(error, "scene %s", order->spec.name);
  player_free(player);
  return NULL;
}

struct player *player_load_largest(struct director *director, struct load_order *order,
                                   struct scene_setup setup, struct error *error) {
  enum quality asked = order->quality;
  struct player *player = player_load(order, setup, error);
  struct error latest = {ERROR_NONE};
  if (!player)
    latest = *error;
  while (!player && latest.code == ERROR_TOO_LARGE && director_lower_order(director, order))
    player = player_load(order, setup, &latest);
  if (player && order->quality != asked)
    log_warning("%s. It runs at %s quality in place of %s", error->message,
                quality_names[order->quality], quality_names[asked]);
  return player;
}

void player_free(struct player *player) {
  if (!player)
    return;
  camera_fingers_free(&player->camera_fingers);
  capture_free(&player->capture);
  scene_free(player->scene);
  scene_spec_free(&player->order.spec);
  free(player);
}

static void show_sketches(struct player *player, const struct cue *cue) {
  if (player->sketches_version == cue->sketches_version)
    return;
  player->sketches_version = cue->sketches_version;
  for (int i = 0; i < player->scene->spec.simulation_count; i++) {
    struct simulation *simulation = &player->scene->simulations[i];
    if (simulation->type->take_sketches)
      simulation->type->take_sketches(simulation, &cue->sketches);
  }
}

static void play_touches(struct player *player, const struct touch_queue *touches,
                         struct touch_log *log) {
  for (size_t i = 0; i < touches->count; i++) {
    scene_touch(player->scene, &touches->items[i]);
    if (log)
      touch_log_add(log, player->scene, &touches->items[i]);
  }
}

void player_play(struct player *player, const struct cue *cue) {
  if (cue->values_changed)
    scene_retune(player->scene, &cue->values);
  if (cue->reset)
    scene_reset(player->scene);
  show_sketches(player, cue);
  play_touches(player, &cue->touches, cue->log);
  if (cue->paused || cue->rests)
    return;
  player->scene->people = cue->people;
  camera_fingers_play(&player->camera_fingers, player->scene, cue->eye, cue->shots);
  play_touches(player, &player->camera_fingers.touches, cue->log);
  attract_play(&player->attract, player->scene, cue->eye, cue->attract_every);
  scene_step(player->scene);
}
