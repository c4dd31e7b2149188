#include "protocol/codec/vectors.h"
#include "protocol/surface/surface_private.h"

EXPORTED("scratchSize") size_t surface_scratch_size(const struct lattice *lattice, uint32_t count) {
  size_t for_shapes = surface_shapes_scratch_size(lattice);
  size_t for_shares = surface_shares_scratch_size(count);
  return for_shapes > for_shares ? for_shapes : for_shares;
}

static bool is_sound(const struct surface *surface) {
  uint32_t points = 1;
  for (int axis = 0; axis < 3; axis++) {
    int32_t samples = surface->lattice.samples[axis];
    if (samples < 1 || samples > SURFACE_SAMPLE_LIMIT)
      return false;
    points *= (uint32_t)samples + 2;
  }
  for (uint32_t i = 0; i < surface->count; i++)
    if (crossing_point(surface->crossings[i]) >= points ||
        (i && surface->crossings[i] / 2 <= surface->crossings[i - 1] / 2))
      return false;
  return surface->ball_count <= SURFACE_BALL_LIMIT;
}

int32_t surface_rebuild(const struct surface *surface) {
  if (!is_sound(surface))
    return -1;
  uint32_t triangle_count = surface_join_triangles(surface);
  if (surface->shapes)
    surface_place_by_shapes(surface);
  else
    surface_place_by_shares(surface, triangle_count);
  return (int32_t)triangle_count;
}

#ifdef __wasm__
EXPORTED("rebuild")
int32_t page_rebuild(const struct lattice *lattice, uint32_t count, const uint32_t *crossings,
                     const float *shares, const struct shapes *shapes, uint32_t ball_count,
                     float (*places)[3], float (*normals)[3], uint32_t (*triangles)[3],
                     void *scratch) {
  return surface_rebuild(&(struct surface){*lattice, count, crossings, shares, shapes, ball_count,
                                           places, normals, triangles, scratch});
}
#endif
