#include "server/director/stage.h"

#include <string.h>

struct stage *stage_load(const struct load_order *order, struct scene_setup setup,
                         struct error *error) {
  setup.epoch = order->epoch;
  memcpy(setup.room_size, order->room_size, sizeof setup.room_size);
  struct scene *scene = scene_load(&order->spec, &setup, error);
  if (!scene)
    return NULL;
  struct stage *stage = allocate(1, sizeof *stage);
  stage->order = *order;
  scene_spec_copy(&stage->order.spec, &order->spec);
  stage->scene = scene;
  stage->attract.random = setup.seed + order->epoch;
  capture_init(&stage->capture, scene);
  return stage;
}

void stage_free(struct stage *stage) {
  if (!stage)
    return;
  capture_free(&stage->capture);
  scene_free(stage->scene);
  scene_spec_free(&stage->order.spec);
  free(stage);
}

void stage_play(struct stage *stage, const struct cue *cue) {
  if (cue->values_changed)
    scene_retune(stage->scene, &cue->values);
  if (cue->reset)
    scene_reset(stage->scene);
  for (size_t i = 0; i < cue->touches.count; i++)
    scene_touch(stage->scene, &cue->touches.items[i]);
  if (cue->paused)
    return;
  attract_play(&stage->attract, stage->scene, cue->eye, cue->attract_every);
  scene_step(stage->scene);
}
