#include "sim/import/flatten.h"

#include "protocol/support/memory.h"
#include "sim/import/assimp_materials.h"
#include "sim/import/part.h"
#include "sim/import/reply.h"

#include <string.h>

struct flattener {
  struct model_file *input;
  const struct aiScene *scene;
  struct materials materials;
};

static struct transform transform_of(const struct aiMatrix4x4 *m) {
  return (struct transform){
      {{m->a1, m->a2, m->a3, m->a4}, {m->b1, m->b2, m->b3, m->b4}, {m->c1, m->c2, m->c3, m->c4}}};
}

// The root of an FBX file has no transform of its own. Some versions of Assimp put a turn and a
// scale there and others do not, so it is made here from what the file states.
static struct transform find_root_transform(const struct model_file *input,
                                            const struct aiScene *scene) {
  if (!input->format->axes_in_metadata)
    return transform_of(&scene->mRootNode->mTransformation);
  const int32_t *up = assimp_metadata(scene, "UpAxis", AI_INT32);
  const int32_t *sign = assimp_metadata(scene, "UpAxisSign", AI_INT32);
  const float *narrow = assimp_metadata(scene, "UnitScaleFactor", AI_FLOAT);
  const double *wide = assimp_metadata(scene, "UnitScaleFactor", AI_DOUBLE);
  double centimetres = narrow ? *narrow : wide ? *wide : 1;
  return transform_upright(up ? *up : 1, sign && *sign < 0 ? -1 : 1,
                           centimetres > 0 ? centimetres / 100 : 0.01);
}

// Some programs write colours from 0 to 255 where the format expects 0 to 1.
static float find_color_scale(const struct aiMesh *given) {
  for (unsigned i = 0; i < given->mNumVertices; i++) {
    struct aiColor4D color = given->mColors[0][i];
    if (color.r > 2 || color.g > 2 || color.b > 2)
      return 1.0f / 255;
  }
  return 1;
}

static void copy_colors(const struct aiMesh *given, struct part *part) {
  float scale = find_color_scale(given);
  part->colors = allocate(part->vertex_count, sizeof *part->colors);
  for (unsigned v = 0; v < part->vertex_count; v++) {
    vec3 color = {given->mColors[0][v].r, given->mColors[0][v].g, given->mColors[0][v].b};
    bool filler = glm_vec3_max(color) < 0;
    for (int i = 0; i < 3; i++)
      part->colors[v][i] = filler ? 1 : srgb_to_linear(color[i] * scale);
  }
}

static void copy_uvs(const struct aiVector3D *uvs, const struct uv_choice *uv, struct part *part) {
  part->uvs = allocate(part->vertex_count, sizeof *part->uvs);
  for (unsigned v = 0; v < part->vertex_count; v++) {
    part->uvs[v][0] = uvs[v].x * uv->scale[0] + uv->offset[0];
    part->uvs[v][1] = 1 - (uvs[v].y * uv->scale[1] + uv->offset[1]);
  }
}

static void *widen(const struct aiVector3D *vectors, unsigned count) {
  double(*wide)[3] = allocate(count, sizeof *wide);
  for (unsigned i = 0; i < count; i++)
    memcpy(wide[i], (double[]){vectors[i].x, vectors[i].y, vectors[i].z}, sizeof *wide);
  return wide;
}

static bool find_node(const struct aiNode *node, struct transform placed, const char *name,
                      struct transform *found) {
  *found = placed;
  bool ok = !strcmp(node->mName.data, name);
  for (unsigned i = 0; !ok && i < node->mNumChildren; i++) {
    const struct aiNode *child = node->mChildren[i];
    ok = find_node(child, transform_join(placed, transform_of(&child->mTransformation)), name,
                   found);
  }
  return ok;
}

// Unlike glTF's, such a skin is moved by its node too, as Blender's files need. The share of a
// vertex that no bone claims follows the node alone.
static void pose_skin(const struct flattener *flattener, const struct aiMesh *given,
                      const struct transform *own, struct part *part) {
  part->poses = allocate(part->vertex_count, sizeof *part->poses);
  for (unsigned v = 0; v < part->vertex_count; v++)
    part->poses[v] = *own;
  for (unsigned b = 0; b < given->mNumBones; b++) {
    const struct aiBone *bone = given->mBones[b];
    struct transform joint;
    if (!find_node(flattener->scene->mRootNode, TRANSFORM_IDENTITY, bone->mName.data, &joint))
      continue;
    joint = transform_join(*own, transform_join(joint, transform_of(&bone->mOffsetMatrix)));
    transform_add_weighted(&joint, own, -1);
    for (unsigned i = 0; i < bone->mNumWeights; i++)
      if (bone->mWeights[i].mVertexId < part->vertex_count)
        transform_add_weighted(&part->poses[bone->mWeights[i].mVertexId], &joint,
                               bone->mWeights[i].mWeight);
  }
}

static bool add_part(struct flattener *flattener, const struct aiNode *node,
                     const struct aiMesh *given, struct transform transform, struct error *error) {
  struct model_file *input = flattener->input;
  struct part part = {given->mNumVertices};
  struct uv_choice uv;
  if (!assimp_material_add(&flattener->materials, given->mMaterialIndex, &part.material, &uv,
                           error))
    return false;
  part.positions = widen(given->mVertices, part.vertex_count);
  if (given->mNormals && !input->format->facet_normals)
    part.normals = widen(given->mNormals, part.vertex_count);
  if (given->mColors[0])
    copy_colors(given, &part);
  const struct aiVector3D *uvs = given->mTextureCoords[given->mTextureCoords[uv.set] ? uv.set : 0];
  if (uvs)
    copy_uvs(uvs, &uv, &part);
  if (given->mNumBones && input->format->placed_by_skin)
    pose_skin(flattener, given, &transform, &part);
  part.triangles = allocate(given->mNumFaces, sizeof *part.triangles);
  for (unsigned i = 0; i < given->mNumFaces; i++)
    if (given->mFaces[i].mNumIndices == 3)
      memcpy(part.triangles[part.triangle_count++], given->mFaces[i].mIndices,
             sizeof *part.triangles);
  bool ok = part_place(&part, transform, input, flattener->materials.mesh, error);
  part_free(&part);
  return ok || REFUSE_IN(error, "%s: after the transform of node \"%.80s\"", input->path,
                         node->mName.data);
}

static bool add_node(struct flattener *flattener, const struct aiNode *node,
                     struct transform transform, struct error *error) {
  for (unsigned i = 0; i < node->mNumMeshes; i++) {
    const struct aiMesh *given = flattener->scene->mMeshes[node->mMeshes[i]];
    if (given->mPrimitiveTypes & aiPrimitiveType_TRIANGLE &&
        !add_part(flattener, node, given, transform, error))
      return false;
  }
  for (unsigned i = 0; i < node->mNumChildren; i++) {
    const struct aiNode *child = node->mChildren[i];
    if (!add_node(flattener, child,
                  transform_join(transform, transform_of(&child->mTransformation)), error))
      return false;
  }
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

bool flatten_scene(struct model_file *input, const struct aiScene *scene, struct mesh *mesh,
                   struct error *error) {
  reply_activity("gathering triangles and textures");
  uint64_t triangle_count = count_triangles(scene, scene->mRootNode);
  if (!triangle_count)
    return model_file_refuse_no_surface(input, error);
  if (!model_file_check_triangles(input, triangle_count, error))
    return false;
  struct flattener flattener = {input, scene, assimp_materials(input, scene, mesh)};
  if (input->prepared_from_origin)
    memset(input->origin, 0, sizeof input->origin);
  bool ok = add_node(&flattener, scene->mRootNode, find_root_transform(input, scene), error);
  materials_finish(&flattener.materials, ok);
  return ok;
}
