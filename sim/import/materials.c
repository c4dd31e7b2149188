#include "sim/import/materials.h"

#include "protocol/support/memory.h"
#include "sim/import/reply.h"

#include <string.h>

float srgb_to_linear(float value) {
  if (!(value < 1))
    return 1;
  return value <= 0.04045f ? fmaxf(value, 0) / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
}

static void clamp_all(float *values, size_t count, float low, float high) {
  for (size_t i = 0; i < count; i++)
    values[i] = fmaxf(fminf(values[i], high), low);
}

static void tidy(struct named_material *named) {
  struct material *material = &named->material;
  clamp_all(material->color, 3, 0, 1);
  clamp_all(material->emission, 3, 0, MODEL_FACTOR_LIMIT);
  clamp_all(&material->cutoff, 1, 0, 1);
  clamp_all(&material->roughness, 1, 0, 1);
  clamp_all(&material->metalness, 1, 0, 1);
  clamp_all(&named->gloss, 1, 0, 1);
  clamp_all(&material->normal_scale, 1, -MODEL_FACTOR_LIMIT, MODEL_FACTOR_LIMIT);
  for (int map = 0; map < MAP_KINDS; map++) {
    clamp_all(material->layouts[map].transform, 6, -MODEL_FACTOR_LIMIT, MODEL_FACTOR_LIMIT);
    named->names[map] = named->names[map] ? named->names[map] : "";
  }
  named->opacity_name = named->opacity_name ? named->opacity_name : "";
  // Without their map these draw nothing, and should not tell materials apart.
  if (!named->names[MAP_ROUGHNESS][0])
    material->roughness = material->metalness = named->gloss = 0;
}

static bool are_equal(const struct named_material *a, const struct named_material *b) {
  // NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a material is kept twice
  bool equal = !memcmp(&a->material, &b->material, offsetof(struct material, images)) &&
               a->gloss == b->gloss && a->blends == b->blends &&
               !strcmp(a->opacity_name, b->opacity_name);
  for (int map = 0; equal && map < MAP_KINDS; map++)
    equal = !strcmp(a->names[map], b->names[map]);
  return equal;
}

static const char *copy_name(const char *name) {
  return duplicate(name, strlen(name) + 1, 1);
}

bool materials_add(struct materials *materials, struct named_material named, uint32_t *index,
                   struct error *error) {
  tidy(&named);
  for (*index = 0; *index < materials->mesh->material_count; ++*index)
    if (are_equal(&materials->named[*index], &named))
      return true;
  if (*index == MODEL_MATERIAL_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "it has more than the limit of %d materials",
                  MODEL_MATERIAL_LIMIT);
  for (int map = 0; map < MAP_KINDS; map++)
    named.names[map] = copy_name(named.names[map]);
  named.opacity_name = copy_name(named.opacity_name);
  materials->named = reserve(materials->named, &materials->capacity, *index + 1, sizeof named);
  materials->named[*index] = named;
  mesh_add_material(materials->mesh, named.material);
  return true;
}

static void load_color_map(struct materials *materials, const struct named_material *named,
                           struct material *material) {
  const char *name = named->names[MAP_COLOR];
  struct texture texture;
  texture_load(&materials->store, name, &texture);
  if (named->opacity_name[0])
    texture_take_opacity(&materials->store, named->opacity_name, &texture);
  bool useful = texture.least_alpha < material->cutoff &&
                (!named->blends || texture.most_alpha >= material->cutoff);
  material->cutoff = texture.file.size && useful ? material->cutoff : 0;
  material->images[MAP_COLOR] = texture.file;
}

static void load_other_map(struct materials *materials, const struct named_material *named,
                           enum map_kind map, struct material *material) {
  struct texture texture;
  texture_load(&materials->store, named->names[map], &texture);
  if (texture.file.size && map == MAP_NORMAL && texture.grey) {
    reply_warning("texture \"%s\" is left out: it is a grey bump map, not a normal map",
                  named->names[map]);
    bytes_free(&texture.file);
  }
  if (texture.file.size && map == MAP_ROUGHNESS && named->gloss > 0)
    texture_gloss_to_roughness(&texture, named->gloss);
  material->images[map] = texture.file;
}

// Colour maps go first, so that they are the last to be left out.
static void load_images(struct materials *materials) {
  size_t total = 0;
  for (int map = 0; map < MAP_KINDS; map++) {
    for (uint32_t i = 0; i < materials->mesh->material_count; i++) {
      const struct named_material *named = &materials->named[i];
      struct material *material = &materials->mesh->materials[i];
      if (map == MAP_COLOR)
        load_color_map(materials, named, material);
      else
        load_other_map(materials, named, (enum map_kind)map, material);
      if (total + material->images[map].size > MODEL_TEXTURE_BYTES_LIMIT) {
        reply_warning("texture \"%s\" is left out: together they are over the limit of %d MB",
                      named->names[map], MODEL_TEXTURE_BYTES_LIMIT / 1000000);
        bytes_free(&material->images[map]);
      }
      total += material->images[map].size;
    }
  }
}

void materials_finish(struct materials *materials, bool model_was_read) {
  struct mesh *mesh = materials->mesh;
  if (model_was_read && mesh->has_uv)
    load_images(materials);
  bool any_named = false;
  for (uint32_t i = 0; i < mesh->material_count; i++) {
    const struct named_material *named = &materials->named[i];
    // The factor alone would light all of what the map lights in places.
    if (named->names[MAP_EMISSION][0] && !mesh->materials[i].images[MAP_EMISSION].size)
      glm_vec3_zero(mesh->materials[i].emission);
    for (int map = 0; map < MAP_KINDS; map++) {
      any_named |= named->names[map][0] != 0;
      free((char *)named->names[map]);
    }
    free((char *)named->opacity_name);
  }
  if (model_was_read && any_named && !mesh->has_uv)
    reply_warning("its textures are left out: it has no texture coordinates");
  if (!materials->any_in_file && !any_named)
    mesh->material_count = 0;
  free(materials->named);
  texture_store_free(&materials->store);
}
