#include "sim/import/flatten.h"

#include "sim/import/lines.h"
#include "sim/import/materials.h"
#include "sim/import/reply.h"

#include <string.h>

#define ASSIMP_GREY 0.6f
#define UV_LIMIT 1e6f

struct flattener {
  const struct source *source;
  const struct aiScene *scene;
  struct mesh *mesh;
  struct materials materials;
};

// One use of one of the scene's meshes.
struct placement {
  const struct aiMesh *part;
  struct look look;
  mat3 normal_transform;
  float color_scale;
  bool mirrored;
};

static int metadata_number(const struct aiScene *scene, const char *key, int fallback) {
  const struct aiMetadata *metadata = scene->mMetaData;
  for (unsigned i = 0; metadata && i < metadata->mNumProperties; i++)
    if (!strcmp(metadata->mKeys[i].data, key) && metadata->mValues[i].mType == AI_INT32)
      return *(const int32_t *)metadata->mValues[i].mData;
  return fallback;
}

// FBX names its up axis. Assimp has turned DXF already, and glTF is always Y up.
static void find_upright_turn(const struct aiScene *scene, mat4 turn) {
  int up = metadata_number(scene, "UpAxis", 1);
  float sign = metadata_number(scene, "UpAxisSign", 1) < 0 ? -1 : 1;
  if (up < 0 || up > 2)
    up = 1;
  vec3 x = {up != 0, up == 0 ? -sign : 0, 0}, y = {0}, z;
  y[up] = sign;
  glm_vec3_cross(x, y, z);
  glm_mat4_identity(turn);
  for (int axis = 0; axis < 3; axis++)
    glm_vec3_copy((vec3){x[axis], y[axis], z[axis]}, turn[axis]);
}

// Cofactors carry normals through uneven scaling, and need no inverse to exist.
static void find_normal_transform(mat4 transform, struct placement *placement) {
  mat3 linear;
  glm_mat4_pick3(transform, linear);
  float largest = FLT_MIN;
  for (int i = 0; i < 9; i++)
    largest = fmaxf(largest, fabsf(linear[i / 3][i % 3]));
  glm_mat3_scale(linear, 1 / largest);
  for (int i = 0; i < 3; i++)
    glm_vec3_cross(linear[(i + 1) % 3], linear[(i + 2) % 3], placement->normal_transform[i]);
  placement->mirrored = glm_mat3_det(linear) < 0;
  if (placement->mirrored)
    glm_mat3_scale(placement->normal_transform, -1);
}

// Some programs write colours from 0 to 255 where the format expects 0 to 1.
static float find_color_scale(const struct format *format, const struct aiMesh *part) {
  for (unsigned i = 0; part->mColors[0] && !format->linear_colors && i < part->mNumVertices; i++) {
    struct aiColor4D color = part->mColors[0][i];
    if (color.r > 2 || color.g > 2 || color.b > 2)
      return 1.0f / 255;
  }
  return 1;
}

static void fill_corner(struct flattener *flattener, struct placement *placement, unsigned vertex,
                        struct corner *corner) {
  const struct format *format = flattener->source->format;
  const struct aiMesh *part = placement->part;
  if (part->mNormals && !format->facet_normals) {
    struct aiVector3D given = part->mNormals[vertex];
    glm_mat3_mulv(placement->normal_transform, (vec3){given.x, given.y, given.z}, corner->normal);
    if (!isfinite(glm_vec3_norm2(corner->normal)))
      glm_vec3_zero(corner->normal);
  }
  if (part->mColors[0]) {
    struct aiColor4D given = part->mColors[0][vertex];
    vec3 color = {given.r, given.g, given.b};
    bool filler =
        glm_vec3_max(color) < 0 || (format->grey_means_no_color && glm_vec3_eq(color, ASSIMP_GREY));
    if (!filler) {
      glm_vec3_scale(color, placement->color_scale, color);
      color_to_linear(format, color, corner->color);
      flattener->mesh->has_color |= !glm_vec3_eq(corner->color, 1);
    }
  }
  const struct look *look = &placement->look;
  const struct aiVector3D *uvs = part->mTextureCoords[look->uv_set];
  if (uvs) {
    vec2 uv = {uvs[vertex].x * look->uv_scale[0] + look->uv_offset[0],
               1 - (uvs[vertex].y * look->uv_scale[1] + look->uv_offset[1])};
    if (fabsf(uv[0]) <= UV_LIMIT && fabsf(uv[1]) <= UV_LIMIT)
      glm_vec2_copy(uv, corner->uv);
    flattener->mesh->has_uv = true;
  }
}

static bool add_vertices(struct mesh *mesh, const struct aiMesh *part, mat4 transform,
                         struct error *error) {
  for (unsigned i = 0; i < part->mNumVertices; i++) {
    struct aiVector3D given = part->mVertices[i];
    vec3 position;
    glm_mat4_mulv3(transform, (vec3){given.x, given.y, given.z}, 1, position);
    for (int axis = 0; axis < 3; axis++)
      if (!check_coordinate(position[axis], error))
        return false;
    mesh_add_vertex(mesh, position);
  }
  return true;
}

static void add_triangles(struct flattener *flattener, struct placement *placement,
                          uint32_t first_vertex) {
  struct mesh *mesh = flattener->mesh;
  for (unsigned i = 0; i < placement->part->mNumFaces; i++) {
    const struct aiFace *face = &placement->part->mFaces[i];
    if (face->mNumIndices != 3)
      continue;
    uint32_t triangle = mesh_add_triangle(mesh, 0, 0, 0);
    mesh->triangle_materials[triangle] = placement->look.material;
    for (int k = 0; k < 3; k++) {
      unsigned vertex = face->mIndices[placement->mirrored ? (3 - k) % 3 : k];
      mesh->triangles[triangle][k] = first_vertex + vertex;
      fill_corner(flattener, placement, vertex, &mesh->corners[triangle][k]);
    }
  }
}

static bool add_node(struct flattener *flattener, const struct aiNode *node, mat4 parent,
                     struct error *error) {
  const struct source *source = flattener->source;
  mat4 local, transform;
  memcpy(local, &node->mTransformation, sizeof local);
  glm_mat4_transpose(local);
  glm_mat4_mul(parent, local, transform);
  for (unsigned i = 0; i < node->mNumMeshes; i++) {
    const struct aiMesh *part = flattener->scene->mMeshes[node->mMeshes[i]];
    if (!(part->mPrimitiveTypes & aiPrimitiveType_TRIANGLE))
      continue;
    struct placement placement = {part, .color_scale = find_color_scale(source->format, part)};
    find_normal_transform(transform, &placement);
    uint32_t first_vertex = flattener->mesh->vertex_count;
    if (!add_vertices(flattener->mesh, part, transform, error))
      return REFUSE_IN(error, "%s: after the transform of node \"%.80s\"", source->path,
                       node->mName.data);
    if (!materials_look_up(&flattener->materials, part, &placement.look, error))
      return false;
    add_triangles(flattener, &placement, first_vertex);
  }
  for (unsigned i = 0; i < node->mNumChildren; i++)
    if (!add_node(flattener, node->mChildren[i], transform, error))
      return false;
  return true;
}

// A small file can place one mesh very many times.
static uint64_t count_triangles(const struct aiScene *scene, const struct aiNode *node) {
  uint64_t count = 0;
  for (unsigned i = 0; i < node->mNumMeshes; i++) {
    const struct aiMesh *part = scene->mMeshes[node->mMeshes[i]];
    for (unsigned face = 0; face < part->mNumFaces; face++)
      count += part->mFaces[face].mNumIndices == 3;
  }
  for (unsigned i = 0; i < node->mNumChildren && count <= MESH_TRIANGLE_LIMIT; i++)
    count += count_triangles(scene, node->mChildren[i]);
  return count;
}

bool flatten_scene(const struct source *source, const struct aiScene *scene, struct mesh *mesh,
                   struct error *error) {
  reply_stage("gathering triangles and textures");
  uint64_t triangle_count = count_triangles(scene, scene->mRootNode);
  if (!triangle_count)
    return source_refuse_no_surface(source, error);
  if (!source_check_triangles(source, triangle_count, error))
    return false;
  struct flattener flattener = {source, scene, mesh};
  materials_init(&flattener.materials, source, scene, mesh);
  mat4 turn;
  find_upright_turn(scene, turn);
  bool ok = add_node(&flattener, scene->mRootNode, turn, error);
  materials_finish(&flattener.materials);
  return ok;
}
