#include "sim/import/gltf_accessor.h"

#include "protocol/support/memory.h"

#include <stdlib.h>
#include <string.h>

static const struct component {
  int code;
  uint8_t size;
  bool is_signed, is_float;
} components[] = {
    {5120, 1, true}, {5121, 1}, {5122, 2, true}, {5123, 2}, {5125, 4}, {5126, 4, .is_float = true},
};

// Of some items in a buffer view.
struct layout {
  const struct component *component;
  size_t count, stored_width, width;
  double unit;
};

static const struct component *component_of(const cJSON *object) {
  for (size_t i = 0; i < COUNT_OF(components); i++)
    if (json_number(object, "componentType", 0) == components[i].code)
      return &components[i];
  return NULL;
}

static size_t width_of(const cJSON *accessor) {
  static const char *const types[] = {[1] = "SCALAR", "VEC2", "VEC3", "VEC4", [16] = "MAT4"};
  for (size_t width = 1; width < COUNT_OF(types); width++)
    if (types[width] && !strcmp(types[width], json_text(accessor, "type", "")))
      return width;
  return 0;
}

double gltf_accessor_unit(const cJSON *accessor) {
  const struct component *component = component_of(accessor);
  if (!component || component->is_float || !cJSON_IsTrue(json_get(accessor, "normalized")))
    return 1;
  return ldexp(1, 8 * component->size - component->is_signed) - 1;
}

static double read_component(const uint8_t *at, const struct layout *layout) {
  const struct component *component = layout->component;
  union {
    uint32_t bits;
    float real;
  } value = {0};
  memcpy(&value, at, component->size);
  if (component->is_float)
    return value.real;
  int bit_count = 8 * component->size;
  bool negative = component->is_signed && value.bits >> (bit_count - 1);
  double number = (value.bits - (negative ? ldexp(1, bit_count) : 0)) / layout->unit;
  return layout->unit > 1 ? fmax(number, -1) : number;
}

// `place` has a bufferView and a byteOffset.
static bool read_items(struct gltf *gltf, const cJSON *place, struct layout layout, double *out,
                       struct error *error) {
  const cJSON *reference = json_get(place, "bufferView");
  struct reader view;
  size_t offset, stride, size = layout.component->size, item_size = layout.stored_width * size;
  if (!gltf_view(gltf, reference, &view, error) ||
      !gltf_size(place, "byteOffset", &offset, error) ||
      !gltf_size(gltf_item(gltf, GLTF_VIEWS, reference, error), "byteStride", &stride, error))
    return false;
  stride = stride ? stride : item_size;
  if (layout.count && offset + (layout.count - 1) * stride + item_size > view.size)
    return REFUSE(error, ERROR_BAD_FILE, "its %zu items run past the end of their buffer view",
                  layout.count);
  for (size_t i = 0; i < layout.count; i++)
    for (size_t k = 0; k < layout.width; k++)
      *out++ = read_component(view.data + offset + i * stride + k * size, &layout);
  return true;
}

static bool apply_sparse(struct gltf *gltf, const cJSON *sparse, struct layout layout, double *out,
                         struct error *error) {
  const cJSON *indices = json_get(sparse, "indices");
  size_t total = layout.count;
  if (!gltf_size(sparse, "count", &layout.count, error))
    return false;
  struct layout index_layout = {component_of(indices), layout.count, 1, 1, 1};
  if (!index_layout.component || layout.count > total)
    return REFUSE(error, ERROR_BAD_FILE, "its sparse indices have a bad type or count");
  double *places = allocate(layout.count, sizeof *places);
  double *values = allocate(layout.count, layout.width * sizeof *values);
  bool ok = read_items(gltf, indices, index_layout, places, error) &&
            read_items(gltf, json_get(sparse, "values"), layout, values, error);
  for (size_t i = 0; ok && i < layout.count; i++) {
    ok = (places[i] >= 0 && places[i] < (double)total) ||
         REFUSE(error, ERROR_BAD_FILE, "its sparse index %g is out of range", places[i]);
    if (ok)
      memcpy(out + (size_t)places[i] * layout.width, values + i * layout.width,
             layout.width * sizeof *values);
  }
  free(places);
  free(values);
  return ok;
}

static bool read_layout(const cJSON *accessor, size_t width, uint32_t expected,
                        struct layout *layout, struct error *error) {
  *layout = (struct layout){component_of(accessor), 0, width_of(accessor), width,
                            gltf_accessor_unit(accessor)};
  if (!layout->component || layout->stored_width < width)
    return REFUSE(error, ERROR_BAD_FILE, "its type or componentType does not suit its use");
  if (!gltf_size(accessor, "count", &layout->count, error))
    return false;
  if (layout->count > GLTF_COUNT_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "its %zu items are too many for the limit of %d triangles", layout->count,
                  MESH_TRIANGLE_LIMIT);
  return !expected || layout->count == expected ||
         REFUSE(error, ERROR_BAD_FILE, "it has %zu items where %u are needed", layout->count,
                expected);
}

void *gltf_read_accessor(struct gltf *gltf, const cJSON *reference, size_t width, uint32_t *count,
                         struct error *error) {
  int index = gltf_index(gltf, GLTF_ACCESSORS, reference, error);
  if (index < 0)
    return NULL;
  const cJSON *accessor = gltf->items[GLTF_ACCESSORS][index];
  const cJSON *sparse = json_get(accessor, "sparse");
  struct layout layout;
  double *out = NULL;
  if (read_layout(accessor, width, *count, &layout, error)) {
    out = allocate(layout.count, width * sizeof *out);
    *count = (uint32_t)layout.count;
    if ((!json_get(accessor, "bufferView") || read_items(gltf, accessor, layout, out, error)) &&
        (!sparse || apply_sparse(gltf, sparse, layout, out, error)))
      return out;
  }
  free(out);
  error_locate(error, "accessors[%d]", index);
  return NULL;
}
