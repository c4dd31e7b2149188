#include "sim/engine/mesh_assets.h"

#include "protocol/support/memory.h"

#include <stddef.h>

// Looking further back for an equal corner would make the tip of a large fan quadratic.
enum { SEARCH_LIMIT = 12 };
#define NONE UINT32_MAX

struct drawn {
  const struct corner **corners;
  uint32_t *points; // the welded vertex of each
  uint32_t count;
};

static bool corners_agree(const struct corner *a, const struct corner *b) {
  return glm_vec3_distance2((float *)a->normal, (float *)b->normal) < 1e-6f &&
         glm_vec3_eqv((float *)a->color, (float *)b->color) &&
         glm_vec2_eqv((float *)a->uv, (float *)b->uv) &&
         glm_vec2_eqv((float *)a->atlas_uv, (float *)b->atlas_uv);
}

// Triangles come out grouped by material; `ends` gets the end of each group.
static uint32_t *merge_corners(const struct mesh *mesh, struct drawn *drawn, uint32_t *ends) {
  uint32_t *indices = allocate(mesh->triangle_count, 3 * sizeof *indices);
  uint32_t *latest = allocate(mesh->vertex_count, sizeof *latest);
  uint32_t *earlier = allocate(mesh->triangle_count, 3 * sizeof *earlier);
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    latest[v] = NONE;
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    ends[mesh->triangle_materials[t] + 1]++;
  for (uint32_t m = 1; m < mesh->material_count; m++)
    ends[m] += ends[m - 1];

  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    uint32_t *out = indices + 3 * (size_t)ends[mesh->triangle_materials[t]]++;
    for (int k = 0; k < 3; k++) {
      uint32_t point = mesh->triangles[t][k], match = latest[point];
      for (int tries = 0;
           match != NONE && !corners_agree(drawn->corners[match], &mesh->corners[t][k]); tries++)
        match = tries < SEARCH_LIMIT ? earlier[match] : NONE;
      if (match == NONE) {
        match = drawn->count++;
        drawn->corners[match] = &mesh->corners[t][k];
        drawn->points[match] = point;
        earlier[match] = latest[point];
        latest[point] = match;
      }
      out[k] = match;
    }
  }
  free(latest);
  free(earlier);
  return indices;
}

static struct drawn reserve_drawn(const struct mesh *mesh) {
  return (struct drawn){allocate(mesh->triangle_count, 3 * sizeof(void *)),
                        allocate(mesh->triangle_count, 3 * sizeof(uint32_t))};
}

uint32_t *mesh_drawn_corners(const struct mesh *mesh, uint32_t *count) {
  struct drawn drawn = reserve_drawn(mesh);
  uint32_t *ends = allocate(mesh->material_count + 2, sizeof *ends);
  free(merge_corners(mesh, &drawn, ends));
  for (uint32_t i = 0; i < drawn.count; i++)
    drawn.points[i] = (uint32_t)(drawn.corners[i] - mesh->corners[0]);
  free(drawn.corners);
  free(ends);
  *count = drawn.count;
  return drawn.points;
}

static void add_attribute(cJSON *json, struct assets *assets, const struct drawn *drawn,
                          const char *key, size_t offset, uint32_t components) {
  float *values = allocate(drawn->count, components * sizeof *values);
  for (uint32_t i = 0; i < drawn->count; i++)
    for (uint32_t k = 0; k < components; k++)
      values[i * components + k] = ((const float *)((const char *)drawn->corners[i] + offset))[k];
  struct array_layout layout = {ELEMENT_F32, {drawn->count, components}};
  cJSON_AddItemToObject(json, key, assets_add_array(assets, layout, values));
  free(values);
}

static void add_layout(cJSON *json, const struct map_layout *layout) {
  static const char *const wraps[] = {"repeat", "clamp", "mirror"};
  const char *const names[] = {wraps[layout->wrap[0]], wraps[layout->wrap[1]]};
  if (layout->wrap[0] || layout->wrap[1])
    cJSON_AddItemToObject(json, "wrap", cJSON_CreateStringArray(names, 2));
  if (layout->moved)
    cJSON_AddItemToObject(json, "transform", json_rounded_floats(layout->transform, 6));
}

// The part is its own colour map, and holds the others.
static void add_maps(cJSON *part, struct assets *assets, const struct material *material) {
  static const char *const keys[] = {NULL, "normal_map", "roughness_map", "emission_map"};
  for (int kind = 0; kind < MAP_KINDS; kind++) {
    if (!material->images[kind].size)
      continue;
    cJSON *map = keys[kind] ? cJSON_AddObjectToObject(part, keys[kind]) : part;
    cJSON_AddItemToObject(map, "image", assets_add_image(assets, &material->images[kind]));
    add_layout(map, &material->layouts[kind]);
    if (kind == MAP_COLOR && material->cutoff > 0)
      cJSON_AddNumberToObject(map, "cutoff", material->cutoff);
    if (kind == MAP_NORMAL)
      cJSON_AddNumberToObject(map, "scale", material->normal_scale);
    if (kind == MAP_ROUGHNESS) {
      cJSON_AddNumberToObject(map, "roughness", material->roughness);
      cJSON_AddNumberToObject(map, "metalness", material->metalness);
    }
  }
}

static void add_parts(cJSON *json, struct assets *assets, const struct mesh *mesh,
                      const uint32_t *ends) {
  static const struct material plain = {.color = {1, 1, 1}};
  cJSON *parts = cJSON_AddArrayToObject(json, "parts");
  for (uint32_t m = 0, first = 0; m < LARGER(mesh->material_count, 1); first = ends[m++]) {
    const struct material *material = mesh->material_count ? &mesh->materials[m] : &plain;
    if (ends[m] == first)
      continue;
    cJSON *part = cJSON_CreateObject();
    cJSON_AddNumberToObject(part, "first", first);
    cJSON_AddNumberToObject(part, "count", ends[m] - first);
    cJSON_AddItemToObject(part, "color", json_rounded_floats(material->color, 3));
    if (!glm_vec3_eq((float *)material->emission, 0))
      cJSON_AddItemToObject(part, "emission", json_rounded_floats(material->emission, 3));
    if (mesh->has_uv)
      add_maps(part, assets, material);
    cJSON_AddItemToArray(parts, part);
  }
}

cJSON *mesh_to_assets(const struct mesh *mesh, struct assets *assets) {
  struct drawn drawn = reserve_drawn(mesh);
  uint32_t *ends = allocate(mesh->material_count + 2, sizeof *ends);
  uint32_t *indices = merge_corners(mesh, &drawn, ends);

  cJSON *json = cJSON_CreateObject();
  struct array_layout positions = {ELEMENT_F32, {mesh->vertex_count, 3}};
  struct array_layout points = {ELEMENT_U32, {drawn.count}};
  struct array_layout triangles = {ELEMENT_U32, {mesh->triangle_count, 3}};
  cJSON_AddItemToObject(json, "positions", assets_add_array(assets, positions, mesh->positions));
  cJSON_AddItemToObject(json, "points", assets_add_array(assets, points, drawn.points));
  cJSON_AddItemToObject(json, "triangles", assets_add_array(assets, triangles, indices));
  add_attribute(json, assets, &drawn, "normals", offsetof(struct corner, normal), 3);
  if (mesh->has_color)
    add_attribute(json, assets, &drawn, "colors", offsetof(struct corner, color), 3);
  if (mesh->has_uv)
    add_attribute(json, assets, &drawn, "uv", offsetof(struct corner, uv), 2);
  if (mesh->has_atlas_uv)
    add_attribute(json, assets, &drawn, "atlas_uv", offsetof(struct corner, atlas_uv), 2);
  add_parts(json, assets, mesh, ends);
  free(drawn.corners);
  free(drawn.points);
  free(indices);
  free(ends);
  return json;
}
