#include "protocol/snapshots/asset.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <xxhash.h>
#include <zstd.h>

static const struct {
  const char *name;
  size_t size;
} elements[] = {{"f32", 4}, {"i32", 4}, {"u32", 4}, {"i16", 2}, {"u8", 1}};

size_t element_size(enum element_type type) {
  return elements[type].size;
}

size_t array_element_count(const struct array_layout *layout) {
  return (size_t)layout->shape[0] * LARGER(layout->shape[1], 1) * LARGER(layout->shape[2], 1);
}

static void hash_content(const void *data, size_t size, char hash[ASSET_HASH_CAPACITY]) {
  XXH128_hash_t value = XXH3_128bits(data, size);
  snprintf(hash, ASSET_HASH_CAPACITY, "%016" PRIx64 "%016" PRIx64, value.high64, value.low64);
}

static struct asset *append_asset(struct assets *assets, const char *hash) {
  assets->items =
      reserve(assets->items, &assets->capacity, assets->count + 1, sizeof(struct asset));
  struct asset *asset = &assets->items[assets->count++];
  *asset = (struct asset){0};
  text_copy(asset->hash, sizeof asset->hash, hash);
  return asset;
}

void assets_add_packed(struct assets *assets, const char *hash, const void *packed, size_t size) {
  if (!assets_find(assets, hash))
    bytes_append(&append_asset(assets, hash)->packed, packed, size);
}

static cJSON *add_content(struct assets *assets, const char *type, const void *data, size_t size) {
  char hash[ASSET_HASH_CAPACITY];
  hash_content(data, size, hash);
  if (!assets_find(assets, hash)) {
    void *packed = allocate(ZSTD_compressBound(size), 1);
    assets_add_packed(assets, hash, packed,
                      ZSTD_compress(packed, ZSTD_compressBound(size), data, size, 3));
    free(packed);
  }
  cJSON *reference = cJSON_CreateObject();
  cJSON_AddStringToObject(reference, "asset", hash);
  cJSON_AddStringToObject(reference, "type", type);
  cJSON_AddNumberToObject(reference, "bytes", (double)size);
  return reference;
}

cJSON *assets_add_array(struct assets *assets, struct array_layout layout, const void *data) {
  cJSON *reference = add_content(assets, elements[layout.type].name, data,
                                 array_element_count(&layout) * element_size(layout.type));
  cJSON *shape = cJSON_AddArrayToObject(reference, "shape");
  for (int i = 0; i < 3 && (i == 0 || layout.shape[i]); i++)
    cJSON_AddItemToArray(shape, cJSON_CreateNumber(layout.shape[i]));
  return reference;
}

cJSON *assets_add_image(struct assets *assets, const struct bytes *file) {
  return add_content(assets, "image", file->data, file->size);
}

const struct asset *assets_find(const struct assets *assets, const char *hash) {
  for (size_t i = 0; i < assets->count; i++)
    if (!strcmp(assets->items[i].hash, hash))
      return &assets->items[i];
  return NULL;
}

void assets_free(struct assets *assets) {
  for (size_t i = 0; i < assets->count; i++)
    bytes_free(&assets->items[i].packed);
  free(assets->items);
  *assets = (struct assets){0};
}

static void finish_shared(void *assets) {
  assets_free(assets);
}

struct assets *assets_share(const struct assets *assets) {
  struct assets *copy = shared_create(sizeof *copy, finish_shared);
  *copy = (struct assets){0};
  for (const struct asset *asset = assets->items; asset && asset < assets->items + assets->count;
       asset++)
    assets_add_packed(copy, asset->hash, asset->packed.data, asset->packed.size);
  return copy;
}

static bool read_layout(const cJSON *reference, struct array_layout *layout) {
  const cJSON *shape = json_get(reference, "shape");
  int rank = cJSON_GetArraySize(shape);
  double sides[3] = {0}, size = 1;
  if (rank < 1 || rank > 3 || !json_to_numbers(shape, sides, rank))
    return false;
  for (int i = 0; i < 3; i++) {
    size *= LARGER(sides[i], 1);
    if (sides[i] < 0 || size > ASSET_SIZE_LIMIT)
      return false;
    layout->shape[i] = (uint32_t)sides[i];
  }
  for (layout->type = 0; layout->type < COUNT_OF(elements); layout->type++)
    if (!strcmp(json_text(reference, "type", ""), elements[layout->type].name))
      return size * (double)element_size(layout->type) <= ASSET_SIZE_LIMIT;
  return false;
}

bool assets_read_array(const struct assets *assets, const cJSON *reference,
                       struct array_layout *layout, struct bytes *out, struct error *error) {
  const struct asset *asset = assets_find(assets, json_text(reference, "asset", ""));
  if (!asset || !read_layout(reference, layout))
    return REFUSE(error, ERROR_BAD_FRAME, "missing or malformed array %s",
                  json_excerpt(reference).text);
  size_t size = array_element_count(layout) * element_size(layout->type);
  const struct bytes *packed = &asset->packed;
  char hash[ASSET_HASH_CAPACITY] = "";
  if (ZSTD_getFrameContentSize(packed->data, packed->size) == size) {
    uint8_t *data = bytes_extend(out, size);
    if (ZSTD_decompress(data, size, packed->data, packed->size) == size)
      hash_content(data, size, hash);
  }
  return !strcmp(hash, asset->hash) ||
         REFUSE(error, ERROR_BAD_FRAME, "asset %s is damaged", asset->hash);
}

bool assets_visit_references(const cJSON *json, bool (*visit)(void *context, const char *hash),
                             void *context) {
  const char *hash = json_text(json, "asset", NULL);
  if (hash)
    return visit(context, hash);
  for (const cJSON *child = json ? json->child : NULL; child; child = child->next)
    if (!assets_visit_references(child, visit, context))
      return false;
  return true;
}
