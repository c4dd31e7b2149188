// Places vertices as shaders/isosurface/vertices.comp does, working out only the bricks of the
// field that they touch. Crossings rise through the slices, so two layers of bricks are enough to
// keep.
#include "protocol/surface/bricks.h"
#include "protocol/surface/surface_private.h"

struct field {
  const struct surface *surface;
  uint32_t across, layer_size;
  int32_t *layers; // for each brick, the layer that it holds, or -1
  struct brick *bricks;
};

static uint32_t bricks_along(const struct lattice *lattice, int axis) {
  return ((uint32_t)lattice->samples[axis] + BRICK_SIDE - 1) / BRICK_SIDE;
}

size_t surface_shapes_scratch_size(const struct lattice *lattice) {
  return (sizeof(struct brick) + sizeof(int32_t)) * 2 * bricks_along(lattice, 0) *
         bricks_along(lattice, 1);
}

static inline float value_at(const struct field *field, uint32_t x, uint32_t y, uint32_t z) {
  uint32_t layer = z / BRICK_SIDE;
  uint32_t index = layer % 2 * field->layer_size + y / BRICK_SIDE * field->across + x / BRICK_SIDE;
  if (__builtin_expect(field->layers[index] != (int32_t)layer, false)) {
    field->layers[index] = (int32_t)layer;
    brick_fill(&field->bricks[index], field->surface,
               (int32_t[3]){(int32_t)(x - x % BRICK_SIDE), (int32_t)(y - y % BRICK_SIDE),
                            (int32_t)(z - z % BRICK_SIDE)});
  }
  return field->bricks[index].values[z % BRICK_SIDE][y % BRICK_SIDE][x % BRICK_SIDE];
}

struct sample {
  float value, gradient[3];
};

static inline struct sample sample_at(const struct field *field, const int32_t place[3]) {
  uint32_t at[3], low[3], high[3];
  for (int k = 0; k < 3; k++) {
    uint32_t last = (uint32_t)field->surface->lattice.samples[k] - 1;
    at[k] = place[k] < 0 ? 0 : (uint32_t)place[k] < last ? (uint32_t)place[k] : last;
    low[k] = at[k] - (at[k] > 0);
    high[k] = at[k] + (at[k] < last);
  }
  struct sample sample = {
      value_at(field, at[0], at[1], at[2]),
      {value_at(field, high[0], at[1], at[2]) - value_at(field, low[0], at[1], at[2]),
       value_at(field, at[0], high[1], at[2]) - value_at(field, at[0], low[1], at[2]),
       value_at(field, at[0], at[1], high[2]) - value_at(field, at[0], at[1], low[2])}};
  for (int k = 0; k < 3; k++)
    sample.gradient[k] *= high[k] - low[k] == 2 ? 0.5f : 1;
  return sample;
}

// Where a parabola through the two samples meets the threshold.
static float share_between(struct sample first, struct sample second, uint32_t axis,
                           float threshold) {
  float rise = second.value - first.value;
  if (rise == 0)
    return 0.5f;
  float share = (threshold - first.value) / rise;
  share = share > 1 ? 1 : share > 0 ? share : 0; // our rounding may differ from the server's
  float bend = (second.gradient[axis] - first.gradient[axis]) / rise;
  bend = bend > 1.5f ? 1.5f : bend > -1.5f ? bend : -1.5f;
  share += 0.5f * bend * share * (1 - share) / (1 + bend * (share - 0.5f));
  return share > 1 - SHARE_MARGIN ? 1 - SHARE_MARGIN : share > SHARE_MARGIN ? share : SHARE_MARGIN;
}

void surface_place_by_shapes(const struct surface *surface) {
  const struct lattice *lattice = &surface->lattice;
  uint32_t across = bricks_along(lattice, 0), layer_size = across * bricks_along(lattice, 1);
  struct brick *bricks = surface->scratch;
  struct field field = {surface, across, layer_size, (int32_t *)(bricks + (size_t)2 * layer_size),
                        bricks};
  for (uint32_t i = 0; i < 2 * layer_size; i++)
    field.layers[i] = -1;
  for (uint32_t i = 0; i < surface->count; i++) {
    struct edge edge = edge_of(lattice, surface->crossings[i]);
    float share = 0, gradient[3] = {0};
    if (!edge.caps) {
      int32_t to[3] = {edge.from[0], edge.from[1], edge.from[2]};
      to[edge.axis]++;
      struct sample first = sample_at(&field, edge.from), second = sample_at(&field, to);
      share = share_between(first, second, edge.axis, surface->shapes->threshold);
      for (int k = 0; k < 3; k++)
        gradient[k] = first.gradient[k] + share * (second.gradient[k] - first.gradient[k]);
    }
    place_vertex(lattice, edge, share, surface->places[i]);
    set_normal(edge, gradient, surface->normals[i]);
  }
}
