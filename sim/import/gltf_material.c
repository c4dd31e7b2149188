#include "sim/import/gltf_material.h"

#include "sim/import/reply.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define EMBEDDED "images[" // how the names of images start that are no side file
#define NEARLY_BLACK 0.04f

struct material_reader {
  const struct gltf *gltf;
  struct named_material named;
  struct gltf_uv *uv;
  char names[MAP_KINDS][24];
};

static bool fetch(const struct texture_store *store, const char *name, struct bytes *file,
                  struct error *error) {
  struct gltf *gltf = store->context;
  bool embedded = !strncmp(name, EMBEDDED, strlen(EMBEDDED));
  unsigned long index = embedded ? strtoul(name + strlen(EMBEDDED), NULL, 10) : 0;
  if (!embedded || index >= (unsigned long)gltf->counts[GLTF_IMAGES])
    return texture_fetch_side_file(store, name, file, error);
  const cJSON *image = gltf->items[GLTF_IMAGES][index];
  const char *uri = json_text(image, "uri", NULL);
  if (uri)
    return gltf_decode_uri(uri, file, error);
  struct reader view;
  if (!gltf_view(gltf, json_get(image, "bufferView"), &view, error))
    return false;
  bytes_append(file, view.data, view.size);
  return true;
}

struct materials gltf_materials(struct gltf *gltf, struct mesh *mesh) {
  return (struct materials){{gltf->input, fetch, gltf}, mesh};
}

// Leaves `out` as it is if they are absent.
static void read_floats(const cJSON *object, const char *key, float *out, int count) {
  const cJSON *item = json_get(object, key);
  item = cJSON_IsArray(item) ? item->child : item;
  for (int i = 0; i < count && cJSON_IsNumber(item); i++, item = item->next)
    out[i] = (float)fmax(fmin(item->valuedouble, MODEL_FACTOR_LIMIT), -MODEL_FACTOR_LIMIT);
}

static bool read_uv(const cJSON *use, struct gltf_uv *uv, struct error *error) {
  const cJSON *moved = gltf_extension(use, "KHR_texture_transform");
  double offset[2] = {0, 0}, scale[2] = {1, 1}, angle = json_number(moved, "rotation", 0);
  json_to_numbers(json_get(moved, "offset"), offset, 2);
  json_to_numbers(json_get(moved, "scale"), scale, 2);
  *uv = (struct gltf_uv){true,
                         0,
                         {cos(angle) * scale[0], sin(angle) * scale[1], offset[0],
                          -sin(angle) * scale[0], cos(angle) * scale[1], offset[1]}};
  return gltf_size(json_get(moved, "texCoord") ? moved : use, "texCoord", &uv->set, error);
}

// The mesh's coordinates are those of the first map, so that one's transform is undone.
static void relate(const double own[6], const double first[6], struct map_layout *layout) {
  double determinant = first[0] * first[4] - first[1] * first[3];
  for (int i = 0; i < 6; i++)
    layout->moved |= own[i] != first[i] && determinant != 0;
  for (int row = 0; layout->moved && row < 6; row += 3) {
    double u = (own[row] * first[4] - own[row + 1] * first[3]) / determinant;
    double v = (own[row + 1] * first[0] - own[row] * first[1]) / determinant;
    glm_vec3_copy((vec3){(float)u, (float)v, (float)(own[row + 2] - u * first[2] - v * first[5])},
                  layout->transform + row);
  }
}

static uint32_t read_wrap(const cJSON *sampler, const char *key) {
  double code = json_number(sampler, key, 0);
  return code == 33071 ? WRAP_CLAMP : code == 33648 ? WRAP_MIRROR : WRAP_REPEAT;
}

static bool read_map(struct material_reader *reader, const cJSON *use, enum map_kind map,
                     struct error *error) {
  if (!use)
    return true;
  const struct gltf *gltf = reader->gltf;
  const cJSON *texture = gltf_item(gltf, GLTF_TEXTURES, json_get(use, "index"), error);
  struct gltf_uv uv;
  if (!texture || !read_uv(use, &uv, error))
    return false;
  const cJSON *reference = json_get(texture, "source");
  if (!reference)
    reference = json_get(gltf_extension(texture, "EXT_texture_webp"), "source");
  if (!reference || (reader->uv->chosen && uv.set != reader->uv->set)) {
    reply_warning("%s is left out: %s", use->string,
                  reference ? "it uses a second set of texture coordinates"
                            : "it has no PNG, JPEG or WebP image");
    return true;
  }
  int image = gltf_index(gltf, GLTF_IMAGES, reference, error);
  if (image < 0)
    return false;
  const char *uri = json_text(gltf->items[GLTF_IMAGES][image], "uri", "data:");
  snprintf(reader->names[map], sizeof reader->names[map], EMBEDDED "%d]", image);
  reader->named.names[map] = strncmp(uri, "data:", 5) != 0 ? uri : reader->names[map];
  if (!reader->uv->chosen)
    *reader->uv = uv;
  struct map_layout *layout = &reader->named.material.layouts[map];
  relate(uv.transform, reader->uv->transform, layout);
  const cJSON *sampler =
      gltf_item(gltf, GLTF_SAMPLERS, json_get(texture, "sampler"), &(struct error){0});
  layout->wrap[0] = read_wrap(sampler, "wrapS");
  layout->wrap[1] = read_wrap(sampler, "wrapT");
  return true;
}

static bool read_metallic(struct material_reader *reader, const cJSON *json, vec4 color,
                          struct error *error) {
  struct material *material = &reader->named.material;
  material->metalness = 1;
  read_floats(json, "baseColorFactor", color, 4);
  read_floats(json, "roughnessFactor", &material->roughness, 1);
  read_floats(json, "metallicFactor", &material->metalness, 1);
  return read_map(reader, json_get(json, "baseColorTexture"), MAP_COLOR, error) &&
         read_map(reader, json_get(json, "metallicRoughnessTexture"), MAP_ROUGHNESS, error);
}

static bool read_glossy(struct material_reader *reader, const cJSON *json, vec4 color,
                        struct error *error) {
  const cJSON *diffuse = json_get(json, "diffuseTexture");
  read_floats(json, "diffuseFactor", color, 4);
  // A metal has no diffuse colour, and is known by the colour that it mirrors.
  if (!diffuse && glm_vec3_max(color) < NEARLY_BLACK)
    read_floats(json, "specularFactor", color, 3);
  reader->named.gloss = 1;
  read_floats(json, "glossinessFactor", &reader->named.gloss, 1);
  reader->named.gloss = fmaxf(reader->named.gloss, FLT_MIN);
  return read_map(reader, diffuse, MAP_COLOR, error) &&
         read_map(reader, json_get(json, "specularGlossinessTexture"), MAP_ROUGHNESS, error);
}

static bool read_material(struct material_reader *reader, const cJSON *json, struct error *error) {
  struct material *material = &reader->named.material;
  const cJSON *glossy = gltf_extension(json, "KHR_materials_pbrSpecularGlossiness");
  vec4 color = {1, 1, 1, 1};
  if (!(glossy ? read_glossy(reader, glossy, color, error)
               : read_metallic(reader, json_get(json, "pbrMetallicRoughness"), color, error)))
    return false;
  glm_vec3_copy(color, material->color);
  const char *mode = json_text(json, "alphaMode", "");
  reader->named.blends = !strcmp(mode, "BLEND");
  material->cutoff = reader->named.blends || !strcmp(mode, "MASK") ? 0.5f : 0;
  if (!strcmp(mode, "MASK")) {
    read_floats(json, "alphaCutoff", &material->cutoff, 1);
    material->cutoff /= fmaxf(color[3], 1e-6f);
  }
  float strength = 1;
  read_floats(json, "emissiveFactor", material->emission, 3);
  read_floats(gltf_extension(json, "KHR_materials_emissive_strength"), "emissiveStrength",
              &strength, 1);
  glm_vec3_scale(material->emission, strength, material->emission);
  read_floats(json_get(json, "normalTexture"), "scale", &material->normal_scale, 1);
  return read_map(reader, json_get(json, "normalTexture"), MAP_NORMAL, error) &&
         read_map(reader, json_get(json, "emissiveTexture"), MAP_EMISSION, error);
}

bool gltf_material_add(struct materials *materials, const cJSON *reference, uint32_t *index,
                       struct gltf_uv *uv, struct error *error) {
  struct material_reader reader = {materials->store.context, PLAIN_NAMED_MATERIAL, uv};
  *uv = (struct gltf_uv){.transform = {1, 0, 0, 0, 1, 0}};
  if (reference) {
    int number = gltf_index(reader.gltf, GLTF_MATERIALS, reference, error);
    if (number < 0)
      return false;
    if (!read_material(&reader, reader.gltf->items[GLTF_MATERIALS][number], error))
      return REFUSE_IN(error, "materials[%d]", number);
    materials->any_in_file = true;
  }
  return materials_add(materials, reader.named, index, error);
}
