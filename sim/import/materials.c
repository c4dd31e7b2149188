#include "sim/import/materials.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/material_library.h"
#include "sim/import/reply.h"
#include "sim/import/texture.h"

#include <string.h>

void color_to_linear(const struct format *format, const vec3 given, vec3 linear) {
  for (int i = 0; i < 3; i++) {
    float value = fmaxf(fminf(given[i], 1), 0);
    if (format->linear_colors || value == 1)
      linear[i] = value;
    else
      linear[i] = value <= 0.04045f ? value / 12.92f : powf((value + 0.055f) / 1.055f, 2.4f);
  }
}

static void read_color(const struct aiMaterial *material, vec3 color) {
  struct aiColor4D given = {1, 1, 1, 1};
  aiGetMaterialColor(material, AI_MATKEY_COLOR_DIFFUSE, &given);
  glm_vec3_copy((vec3){given.r, given.g, given.b}, color);
}

static bool is_in_file(const struct materials *materials, unsigned index) {
  const struct aiMaterial *material = materials->scene->mMaterials[index];
  struct aiString name = {0};
  aiGetMaterialString(material, AI_MATKEY_NAME, &name);
  vec3 color;
  read_color(material, color);
  switch (materials->source->format->materials) {
  case MATERIALS_IN_LIBRARY:
    return material_library_defines(materials->source, name.data);
  case MATERIALS_ALL_BUT_LAST:
    return index + 1 < materials->scene->mNumMaterials;
  case MATERIALS_NAMED:
    return strcmp(name.data, AI_DEFAULT_MATERIAL_NAME) != 0;
  case MATERIALS_NOT_GREY:
    return !glm_vec3_eq_all(color);
  default:
    return false;
  }
}

static void read_uv_transform(const struct aiMaterial *material, enum aiTextureType type,
                              struct look *look) {
  const struct aiMaterialProperty *property;
  struct aiUVTransform transform;
  if (aiGetMaterialProperty(material, AI_MATKEY_UVTRANSFORM(type, 0), &property) != AI_SUCCESS ||
      property->mDataLength != sizeof transform)
    return;
  memcpy(&transform, property->mData, sizeof transform);
  if (transform.mRotation != 0) {
    reply_warning("a texture is rotated by its material, which is not followed");
    return;
  }
  glm_vec2_copy((vec2){transform.mScaling.x, transform.mScaling.y}, look->uv_scale);
  glm_vec2_copy((vec2){transform.mTranslation.x, transform.mTranslation.y}, look->uv_offset);
}

static void read_texture(const struct aiMaterial *material, struct aiString *name,
                         struct look *look) {
  static const enum aiTextureType types[] = {aiTextureType_DIFFUSE, aiTextureType_BASE_COLOR};
  for (size_t i = 0; i < COUNT_OF(types); i++) {
    unsigned uv_set = 0;
    if (aiGetMaterialTexture(material, types[i], 0, name, NULL, &uv_set, NULL, NULL, NULL, NULL) ==
        AI_SUCCESS) {
      look->uv_set = uv_set < AI_MAX_NUMBER_OF_TEXTURECOORDS ? uv_set : 0;
      read_uv_transform(material, types[i], look);
      return;
    }
  }
}

static struct bytes load_image(struct materials *materials, const char *name) {
  struct bytes image = {0};
  uint32_t same = 0;
  while (same < materials->mesh->material_count &&
         strcmp(materials->texture_names[same], name) != 0)
    same++;
  if (same == materials->mesh->material_count) {
    texture_load(materials->source, materials->scene, name, &image);
  } else if (materials->mesh->materials[same].image.size) {
    const struct bytes *loaded = &materials->mesh->materials[same].image;
    bytes_append(&image, loaded->data, loaded->size);
  }
  if (materials->image_bytes + image.size > MODEL_TEXTURE_BYTES_LIMIT) {
    reply_warning("texture \"%s\" is left out: together they are over the limit of %d MB", name,
                  MODEL_TEXTURE_BYTES_LIMIT / 1000000);
    bytes_free(&image);
  }
  materials->image_bytes += image.size;
  return image;
}

static bool find_or_add(struct materials *materials, vec3 color, const char *texture,
                        uint32_t *index, struct error *error) {
  struct mesh *mesh = materials->mesh;
  for (*index = 0; *index < mesh->material_count; ++*index)
    if (glm_vec3_eqv(mesh->materials[*index].color, color) &&
        !strcmp(materials->texture_names[*index], texture))
      return true;
  if (*index == MODEL_MATERIAL_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "%s: it has more than the limit of %d materials",
                  materials->source->path, MODEL_MATERIAL_LIMIT);
  struct material material = {{color[0], color[1], color[2]}};
  if (texture[0])
    material.image = load_image(materials, texture);
  materials->texture_names[*index] = duplicate(texture, strlen(texture) + 1, 1);
  mesh_add_material(mesh, material);
  return true;
}

static bool convert(struct materials *materials, const struct aiMesh *part, struct look *look,
                    struct error *error) {
  const struct source *source = materials->source;
  const struct aiMaterial *material = materials->scene->mMaterials[part->mMaterialIndex];
  *look = (struct look){.known = true, .uv_scale = {1, 1}};
  vec3 color = {1, 1, 1};
  struct aiString texture = {0};
  text_copy(texture.data, sizeof texture.data, source->texture_name);
  if (is_in_file(materials, part->mMaterialIndex)) {
    materials->any_in_file = true;
    read_color(material, color);
    read_texture(material, &texture, look);
  }
  if (texture.data[0]) {
    materials->any_in_file = true;
    // Exporters write black to mean that the texture alone counts.
    if (source->format->texture_replaces_color || glm_vec3_eq(color, 0))
      glm_vec3_one(color);
  }
  color_to_linear(source->format, color, color);
  return find_or_add(materials, color, texture.data, &look->material, error);
}

void materials_init(struct materials *materials, const struct source *source,
                    const struct aiScene *scene, struct mesh *mesh) {
  *materials = (struct materials){source, scene, mesh,
                                  .looks = allocate(scene->mNumMaterials, sizeof(struct look)),
                                  .texture_names = allocate(scene->mNumMaterials, sizeof(char *))};
}

bool materials_look_up(struct materials *materials, const struct aiMesh *part, struct look *look,
                       struct error *error) {
  if (part->mMaterialIndex >= materials->scene->mNumMaterials)
    return source_refuse_format(materials->source, "a mesh uses a material that it lacks", error);
  struct look *kept = &materials->looks[part->mMaterialIndex];
  if (!kept->known && !convert(materials, part, kept, error))
    return false;
  *look = *kept;
  if (!part->mTextureCoords[look->uv_set])
    look->uv_set = 0;
  return true;
}

void materials_finish(struct materials *materials) {
  struct mesh *mesh = materials->mesh;
  if (materials->image_bytes && !mesh->has_uv)
    reply_warning("its textures are left out: it has no texture coordinates");
  for (uint32_t i = 0; i < mesh->material_count; i++) {
    free(materials->texture_names[i]);
    if (!mesh->has_uv)
      bytes_free(&mesh->materials[i].image);
  }
  if (!materials->any_in_file)
    mesh->material_count = 0;
  free(materials->texture_names);
  free(materials->looks);
}
