// Gathers the materials that a model uses, whatever its format, and loads their images.
#pragma once

#include "sim/import/texture.h"

// A material whose images are still names.
struct named_material {
  struct material material;
  const char *names[MAP_KINDS]; // NULL or empty for none
  const char *opacity_name;     // an image whose alpha, or else grey, cuts the colour map out
  float gloss; // if not 0, the roughness map holds glossiness in its alpha, to be scaled by this
  bool blends; // the alpha was meant to blend, so it cuts out only if that leaves something
};
#define PLAIN_NAMED_MATERIAL \
  ((struct named_material){{.color = {1, 1, 1}, .normal_scale = 1, .roughness = 1}})

// Set the first two.
struct materials {
  struct texture_store store;
  struct mesh *mesh;
  struct named_material *named; // for each of the mesh's
  size_t capacity;
  bool any_in_file;
};

// Adds it to the mesh, unless an equal one is there. The names are copied.
bool materials_add(struct materials *materials, struct named_material named, uint32_t *index,
                   struct error *error);

// If the model was read, loads the images; one that cannot be read is a warning. Leaves the mesh
// with no materials if the file had none.
void materials_finish(struct materials *materials, bool model_was_read);

// From 0 to 1, whatever is given.
float srgb_to_linear(float value);
