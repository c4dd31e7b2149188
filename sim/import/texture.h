// A material's images, from inside the model or from side files.
#pragma once

#include "sim/import/model_file.h"

struct texture {
  struct bytes file; // a PNG or JPEG that decodes and is within the size limit, or empty
  float least_alpha, most_alpha;
  bool grey;
};

// Reads each image once. Set the first three.
struct texture_store {
  const struct model_file *input;
  // Gets an image by the name that the format gives it.
  bool (*fetch)(const struct texture_store *store, const char *name, struct bytes *file,
                struct error *error);
  void *context;
  struct stored_texture *items;
  size_t count, capacity, kept_bytes;
};

// For `fetch`, when the name is a path as the model wrote it.
bool texture_fetch_side_file(const struct texture_store *store, const char *name,
                             struct bytes *file, struct error *error);

// The caller owns the file. It is empty for an empty name and, with a warning, for a bad image.
void texture_load(struct texture_store *store, const char *name, struct texture *texture);
void texture_store_free(struct texture_store *store);

// Gives the texture, or a white one if it is empty, the named image's alpha or else its grey.
void texture_take_opacity(struct texture_store *store, const char *name, struct texture *texture);

// Replaces it with a grey image of 1 − scale × alpha.
void texture_gloss_to_roughness(struct texture *texture, float scale);
