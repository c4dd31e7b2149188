#include "server/live/director/fades.h"

#include "protocol/support/memory.h"

#include <stdlib.h>
#include <string.h>

static double *numbers_of(const struct fade *fade) {
  return (double *)((char *)scene_spec_values(fade->spec, fade->place.group) +
                    fade->place.param->offset);
}

static bool is_unset_vector(const struct param *param, const void *values) {
  return param->type == PARAM_VECTOR &&
         !((const struct param_vector *)((const char *)values + param->offset))->count;
}

void fades_set(struct fades *fades, struct scene_spec *spec, struct param_place place,
               const void *values, uint64_t ticks) {
  for (size_t i = 0; i < fades->count; i++) {
    const struct fade *old = &fades->items[i];
    if (old->spec == spec && old->place.group == place.group && old->place.param == place.param)
      fades->items[i] = fades->items[--fades->count];
  }
  struct fade fade = {spec, place, .length = ticks};
  void *current = scene_spec_values(spec, place.group);
  size_t size = (size_t)param_fadeable_count(place.param) * sizeof(double);
  bool gradual = ticks && size && !is_unset_vector(place.param, current) &&
                 !is_unset_vector(place.param, values);
  if (gradual)
    memcpy(fade.from, numbers_of(&fade), size);
  param_copy(place.param, current, values);
  if (!gradual)
    return;
  memcpy(fade.to, numbers_of(&fade), size);
  memcpy(numbers_of(&fade), fade.from, size);
  fades->items = reserve(fades->items, &fades->capacity, fades->count + 1, sizeof fade);
  fades->items[fades->count++] = fade;
}

bool fades_advance(struct fades *fades) {
  bool any = fades->count > 0;
  for (size_t i = fades->count; i-- > 0;) {
    struct fade *fade = &fades->items[i];
    bool done = ++fade->elapsed == fade->length;
    double share = (double)fade->elapsed / (double)fade->length;
    for (int k = 0; k < param_fadeable_count(fade->place.param); k++)
      numbers_of(fade)[k] =
          done ? fade->to[k] : fade->from[k] + share * (fade->to[k] - fade->from[k]);
    if (done)
      *fade = fades->items[--fades->count];
  }
  return any;
}

void fades_free(struct fades *fades) {
  free(fades->items);
}
