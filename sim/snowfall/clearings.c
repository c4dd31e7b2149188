#include "sim/snowfall/clearings.h"

#include "sim/snowfall/params.h"

bool clearings_init(struct clearings *clearings, struct simulation *simulation,
                    struct snowpack *pack, struct error *error) {
  const struct snowfall_params *params = simulation->params;
  struct picture_feed *feed = &clearings->feed;
  if (!params->picture[0])
    return true;
  if (!picture_feed_open(feed, simulation, params->picture, NULL, 0, error))
    return false;
  const struct cells *cells = pack->cells;
  const struct plan *plan = &cells->columns.plan;
  double size[] = {plan->columns * plan->side, plan->rows * plan->side};
  vec2 *places = allocate(cells->count, sizeof *places);
  for (uint32_t i = 0; i < cells->count; i++) {
    const float *point = cells->points[i];
    if (feed->layout)
      picture_feed_find(feed, point, GLM_YUP, INFINITY, places[i]);
    else
      picture_feed_fit(feed, size,
                       (double[]){point[0] - plan->corner[0], plan->corner[1] + size[1] - point[2]},
                       places[i]);
  }
  picture_probe_init(&clearings->probe, simulation->gpu, params->picture_key, (const vec2 *)places,
                     cells->count);
  free(places);
  snowpack_keep_clear(pack, simulation->gpu, &clearings->probe.values);
  return true;
}

void clearings_update(struct clearings *clearings) {
  if (clearings->feed.input)
    picture_probe_update(&clearings->probe, &clearings->feed);
}
