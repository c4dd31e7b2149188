#include "sim/spray/texel_geometry.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"
#include "sim/spray/canvas.h"

struct drafts {
  struct draft {
    int mesh;
    vec3 box[2];
    struct patch patch;
  } items[TILE_TEXELS];
  int count;
};

static uint32_t pack_normal(const vec3 normal) {
  uint32_t packed = 0;
  for (int k = 0; k < 3; k++)
    packed |= (uint32_t)(uint8_t)lrintf(127 * normal[k]) << 8 * k;
  return packed;
}

static void find_normals(const struct mesh *mesh, const struct texel *texel, vec3 face,
                         uint32_t packed[2]) {
  struct corner *corners = mesh->corners[texel->triangle];
  vec3 smooth;
  precise_normal(mesh, texel->triangle, face);
  glm_vec3_scale(corners[0].normal, 1 - texel->weights[0] - texel->weights[1], smooth);
  glm_vec3_muladds(corners[1].normal, texel->weights[0], smooth);
  glm_vec3_muladds(corners[2].normal, texel->weights[1], smooth);
  glm_vec3_normalize(smooth);
  packed[0] = pack_normal(face);
  // The smooth one only hides facets, and must not keep paint off a face that it is far from.
  packed[1] = pack_normal(glm_vec3_dot(face, smooth) > 0.95f ? smooth : face);
}

static bool belongs(struct draft *draft, int mesh, vec3 place, vec3 normal, float spacing) {
  return draft->mesh == mesh && glm_vec3_dot(draft->patch.axis, normal) > 0.7f &&
         glm_vec3_distance(draft->box[0], place) < 3 * TILE_SIDE * spacing;
}

// A tile often holds parts of several charts, and one ball round them all would be in every cone.
static void add_to_patch(struct drafts *drafts, int mesh, vec3 place, vec3 normal, float spacing) {
  int index = drafts->count - 1;
  while (index >= 0 && !belongs(&drafts->items[index], mesh, place, normal, spacing))
    index--;
  struct draft *draft = &drafts->items[index < 0 ? drafts->count++ : index];
  if (index < 0) {
    *draft = (struct draft){mesh};
    glm_vec3_copy(normal, draft->patch.axis);
    glm_aabb_invalidate(draft->box);
  }
  glm_vec3_minv(draft->box[0], place, draft->box[0]);
  glm_vec3_maxv(draft->box[1], place, draft->box[1]);
  draft->patch.spread = fmaxf(draft->patch.spread, glm_vec3_distance(draft->patch.axis, normal));
}

// Fills a tile's part of a strip of the two images, and adds its patches to their targets.
static void measure_tile(struct texel_geometry *geometry, const struct texel_map *map,
                         uint32_t tile, vec4 *places, uint32_t (*normals)[2]) {
  uint32_t across = geometry->tiles_across;
  struct drafts drafts;
  drafts.count = 0;
  for (uint32_t i = 0; i < TILE_TEXELS; i++) {
    uint32_t x = tile % across * TILE_SIDE + i % TILE_SIDE;
    uint32_t y = tile / across * TILE_SIDE + i / TILE_SIDE;
    size_t at = i / TILE_SIDE * across * TILE_SIDE + x;
    const struct texel *texel =
        LARGER(x, y) < map->side ? &map->texels[(size_t)y * map->side + x] : NULL;
    glm_vec4_zero(places[at]);
    if (!texel || !texel->nearness)
      continue;
    vec3 face;
    texel_point(map, texel, places[at]);
    places[at][3] = (float)texel->mesh + 1;
    find_normals(map->meshes[texel->mesh], texel, face, normals[at]);
    add_to_patch(&drafts, texel->mesh, places[at], face, map->spacing);
  }
  for (struct draft *draft = drafts.items; draft < drafts.items + drafts.count; draft++) {
    struct mesh_patches *own = &geometry->meshes[draft->mesh];
    draft->patch.tile = tile;
    own->patches =
        reserve(own->patches, &own->capacity, own->bounds.count + 1, sizeof *own->patches);
    own->patches[own->bounds.count] = draft->patch;
    balls_add(&own->bounds, draft->box);
  }
}

void texel_geometry_init(struct texel_geometry *geometry, struct gpu *gpu,
                         const struct texel_map *map) {
  geometry->spacing = map->spacing;
  uint32_t across = geometry->tiles_across = (map->side + TILE_SIDE - 1) / TILE_SIDE;
  int side = (int)across * TILE_SIDE;
  geometry->places = gpu_texture(gpu, GL_RGBA32F, side, side, GL_NEAREST);
  geometry->normals = gpu_texture(gpu, GL_RG32UI, side, side, GL_NEAREST);
  vec4 *places = allocate(across * TILE_TEXELS, sizeof *places);
  uint32_t(*normals)[2] = allocate(across * TILE_TEXELS, sizeof *normals);
  for (uint32_t row = 0; row < across && !gpu_failed(gpu); row++) {
    for (uint32_t column = 0; column < across; column++)
      measure_tile(geometry, map, row * across + column, places, normals);
    int y = (int)row * TILE_SIDE;
    glBindTexture(GL_TEXTURE_2D, geometry->places);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, side, TILE_SIDE, GL_RGBA, GL_FLOAT, places);
    glBindTexture(GL_TEXTURE_2D, geometry->normals);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, y, side, TILE_SIDE, GL_RG_INTEGER, GL_UNSIGNED_INT,
                    normals);
  }
  for (int m = 0; m < map->mesh_count; m++) {
    balls_finish(&geometry->meshes[m].bounds);
    geometry->meshes[m].reached = allocate(geometry->meshes[m].bounds.count, sizeof(uint32_t));
  }
  free(places);
  free(normals);
}

void texel_geometry_free(struct texel_geometry *geometry) {
  for (int m = 0; m < OBJECT_LIMIT; m++) {
    balls_free(&geometry->meshes[m].bounds);
    free(geometry->meshes[m].patches);
    free(geometry->meshes[m].reached);
  }
}

bool patch_faces_away(const struct patch *patch, const struct ball *bounds, const vec3 point) {
  vec3 offset;
  glm_vec3_sub((float *)point, (float *)bounds->centre, offset);
  return glm_vec3_dot(offset, (float *)patch->axis) + patch->spread * glm_vec3_norm(offset) <
         -bounds->radius;
}
