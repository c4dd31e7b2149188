#include "sim/wave/stirring.h"

#include "sim/wave/params.h"

bool stirring_init(struct stirring *stirring, struct simulation *simulation,
                   const struct lattice *lattice, struct error *error) {
  const struct wave_params *params = simulation->params;
  if (!params->picture[0])
    return true;
  if (!picture_feed_open(&stirring->feed, simulation, params->picture, simulation->objects,
                         simulation->object_count, error))
    return false;
  uint32_t count = lattice->laplacian.count;
  vec2 *places = allocate(count, sizeof *places);
  for (int k = 0; k < lattice->object_count; k++)
    for (uint32_t i = lattice->firsts[k]; i < lattice->firsts[k + 1]; i++) {
      vec3 point, normal;
      object_point_to_world(simulation->objects[k], lattice->points[i], point);
      glm_mat4_mulv3(simulation->objects[k]->to_world, lattice->normals[i], 0, normal);
      picture_feed_find(&stirring->feed, point, normal, PICTURE_REACH, places[i]);
    }
  picture_probe_init(&stirring->probe, simulation->gpu, KEY_BRIGHT, (const vec2 *)places, count);
  free(places);
  stirring->former = list_image_create(simulation->gpu, GL_R32F, count, NULL);
  stirring->stir = kernel_load(simulation->gpu, "wave/stir.comp", NULL);
  return true;
}

void stirring_step(struct stirring *stirring, struct wave_solver *solver, double height) {
  if (!stirring->stir || !picture_probe_update(&stirring->probe, &stirring->feed))
    return;
  kernel_set(stirring->stir, "height", height);
  list_image_bind(&solver->states, 0);
  list_image_bind(&stirring->probe.values, 1);
  list_image_bind(&stirring->former, 2);
  kernel_run(stirring->stir, stirring->former.count, NO_BUFFERS);
}
