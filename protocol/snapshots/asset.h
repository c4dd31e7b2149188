// Static data, such as a mesh's arrays: compressed once, and named by a hash of its content.
#pragma once

#include "protocol/support/json.h"

enum { ASSET_HASH_CAPACITY = 33, ASSET_SIZE_LIMIT = 1 << 30 };

enum element_type { ELEMENT_F32, ELEMENT_I32, ELEMENT_U32, ELEMENT_I16, ELEMENT_U8 };

// Unused dimensions are 0, but the first always counts.
struct array_layout {
  enum element_type type;
  uint32_t shape[3];
};

size_t element_size(enum element_type type);
size_t array_element_count(const struct array_layout *layout);

struct asset {
  char hash[ASSET_HASH_CAPACITY];
  struct bytes packed; // one zstd frame
};

// Zero is empty.
struct assets {
  struct asset *items;
  size_t count, capacity;
};

// These return the reference that stands for the data in a scene message.
cJSON *assets_add_array(struct assets *assets, struct array_layout layout, const void *data);
cJSON *assets_add_image(struct assets *assets, const struct bytes *file);

// For an asset that arrived from elsewhere.
void assets_add_packed(struct assets *assets, const char *hash, const void *packed, size_t size);

const struct asset *assets_find(const struct assets *assets, const char *hash);
void assets_free(struct assets *assets);

// A copy, as a shared block.
struct assets *assets_share(const struct assets *assets);

// Unpacks the array that `reference` stands for, checking its hash and size.
bool assets_read_array(const struct assets *assets, const cJSON *reference,
                       struct array_layout *layout, struct bytes *out, struct error *error);

// Calls `visit` with the hash of each reference under `json`, until it returns false.
bool assets_visit_references(const cJSON *json, bool (*visit)(void *context, const char *hash),
                             void *context);
