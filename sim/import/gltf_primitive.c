#include "sim/import/gltf_primitive.h"

#include "protocol/support/memory.h"
#include "sim/import/gltf_accessor.h"
#include "sim/import/gltf_draco.h"
#include "sim/import/reply.h"

#include <stdio.h>
#include <stdlib.h>

enum { TRIANGLES = 4, STRIP, FAN };

struct primitive_reader {
  struct gltf *gltf;
  const cJSON *json, *attributes;
  const struct gltf_pose *pose;
  struct draco draco;
  struct part *part;
  struct error *error;
  bool failed;
};

// Draco leaves whole numbers as they are if it was not told that they are normalised.
static void normalise(double *values, size_t count, double unit) {
  bool whole = false;
  for (size_t i = 0; i < count; i++)
    whole |= fabs(values[i]) > 1.5;
  for (size_t i = 0; whole && i < count; i++)
    values[i] /= unit;
}

static void add_morphs(struct primitive_reader *reader, const char *name, size_t width,
                       double *values) {
  const cJSON *weight = cJSON_GetArrayItem(reader->pose->weights, 0), *target;
  cJSON_ArrayForEach(target, json_get(reader->json, "targets")) {
    if (!cJSON_IsNumber(weight) || reader->failed)
      return;
    double share = weight->valuedouble;
    weight = weight->next;
    if (share == 0 || !json_get(target, name))
      continue;
    if (reader->draco.mesh) { // Assimp may have renumbered the vertices
      reply_warning("a morph target's %s is left out: its mesh is compressed with Draco", name);
      continue;
    }
    double *change = gltf_read_accessor(reader->gltf, json_get(target, name), width,
                                        &reader->part->vertex_count, reader->error);
    reader->failed = !change;
    for (size_t i = 0; change && i < reader->part->vertex_count * width; i++)
      values[i] += share * change[i];
    free(change);
  }
}

// NULL if the primitive lacks it, or on failure.
static void *read_attribute(struct primitive_reader *reader, const char *name, size_t width) {
  const cJSON *reference = json_get(reader->attributes, name);
  if (!reference || reader->failed)
    return NULL;
  uint32_t *count = &reader->part->vertex_count;
  double *values = draco_attribute(&reader->draco, name, width);
  if (values)
    normalise(
        values, *count * width,
        gltf_accessor_unit(gltf_item(reader->gltf, GLTF_ACCESSORS, reference, reader->error)));
  else
    values = gltf_read_accessor(reader->gltf, reference, width, count, reader->error);
  reader->failed = !values;
  if (values && *count)
    add_morphs(reader, name, width, values);
  return values;
}

static bool add_joint_set(struct primitive_reader *reader, const char *const names[2],
                          double *totals) {
  const struct gltf_pose *pose = reader->pose;
  double *joints = read_attribute(reader, names[0], 4);
  double *weights = read_attribute(reader, names[1], 4);
  bool ok = !reader->failed;
  for (size_t i = 0; ok && joints && weights && i < 4 * (size_t)reader->part->vertex_count; i++) {
    if (!(weights[i] > 0))
      continue;
    ok = (joints[i] >= 0 && joints[i] < pose->joint_count) ||
         REFUSE(reader->error, ERROR_BAD_FILE, "vertex %zu uses joint %g, but its skin has %u",
                i / 4, joints[i], pose->joint_count);
    if (ok)
      transform_add_weighted(&reader->part->poses[i / 4], &pose->joints[(size_t)joints[i]],
                             weights[i]);
    totals[i / 4] += weights[i];
  }
  free(joints);
  free(weights);
  return ok;
}

static bool pose_skin(struct primitive_reader *reader, const char *const *names) {
  struct part *part = reader->part;
  part->poses = allocate(part->vertex_count, sizeof *part->poses);
  double *totals = allocate(part->vertex_count, sizeof *totals);
  bool ok = true;
  for (; ok && *names; names += 2)
    ok = add_joint_set(reader, names, totals);
  // Quantised weights do not add up to 1. A vertex with none follows the first joint.
  for (uint32_t v = 0; ok && v < part->vertex_count; v++) {
    struct transform sum = totals[v] > 0 ? part->poses[v] : reader->pose->joints[0];
    part->poses[v] = (struct transform){0};
    transform_add_weighted(&part->poses[v], &sum, totals[v] > 0 ? 1 / totals[v] : 1);
  }
  free(totals);
  return ok;
}

static double *list_indices(struct primitive_reader *reader, uint32_t *count) {
  const struct aiMesh *unpacked = reader->draco.mesh;
  const cJSON *reference = json_get(reader->json, "indices");
  if (reference && !unpacked)
    return gltf_read_accessor(reader->gltf, reference, 1, count, reader->error);
  *count = unpacked ? 3 * unpacked->mNumFaces : reader->part->vertex_count;
  double *indices = allocate(*count, sizeof *indices);
  for (uint32_t i = 0; i < *count; i++) {
    const struct aiFace *face = unpacked ? &unpacked->mFaces[i / 3] : NULL;
    indices[i] = !face ? i : i % 3 < face->mNumIndices ? face->mIndices[i % 3] : 0;
  }
  return indices;
}

static bool read_triangles(struct primitive_reader *reader, int mode) {
  struct part *part = reader->part;
  uint32_t count = 0;
  double *indices = list_indices(reader, &count);
  bool ok = indices;
  for (uint32_t i = 0; ok && i < count; i++)
    ok = (indices[i] >= 0 && indices[i] < part->vertex_count) ||
         REFUSE(reader->error, ERROR_BAD_FILE, "a face uses vertex %.10g, but there are only %u",
                indices[i], part->vertex_count);
  part->triangle_count = !ok ? 0 : mode == TRIANGLES ? count / 3 : LARGER(count, 2) - 2;
  part->triangles = allocate(part->triangle_count, sizeof *part->triangles);
  for (uint32_t t = 0; t < part->triangle_count; t++) {
    const uint32_t by_mode[][3] = {
        {3 * t, 3 * t + 1, 3 * t + 2}, {t + t % 2, t + 1 - t % 2, t + 2}, {0, t + 1, t + 2}};
    for (int k = 0; k < 3; k++)
      part->triangles[t][k] = (uint32_t)indices[by_mode[mode - TRIANGLES][k]];
  }
  free(indices);
  return ok;
}

static void move_uvs(struct part *part, const double by[6]) {
  for (uint32_t v = 0; part->uvs && v < part->vertex_count; v++) {
    double s = part->uvs[v][0], t = part->uvs[v][1];
    part->uvs[v][0] = by[0] * s + by[1] * t + by[2];
    part->uvs[v][1] = by[3] * s + by[4] * t + by[5];
  }
}

bool gltf_read_primitive(struct gltf *gltf, const cJSON *primitive, const struct gltf_pose *pose,
                         struct materials *materials, struct part *part, struct error *error) {
  *part = (struct part){0};
  struct primitive_reader reader = {gltf, primitive,    json_get(primitive, "attributes"),
                                    pose, .part = part, error};
  double mode = json_number(primitive, "mode", TRIANGLES);
  if (!(mode >= TRIANGLES && mode <= FAN) || !json_get(reader.attributes, "POSITION"))
    return true;
  struct gltf_uv uv;
  if (!gltf_material_add(materials, json_get(primitive, "material"), &part->material, &uv, error))
    return false;
  char uv_name[32];
  snprintf(uv_name, sizeof uv_name, "TEXCOORD_%zu", uv.set);
  const char *const names[] = {
      "NORMAL",    "COLOR_0",   json_get(reader.attributes, uv_name) ? uv_name : "TEXCOORD_0",
      "JOINTS_0",  "WEIGHTS_0", "JOINTS_1",
      "WEIGHTS_1", NULL};
  reader.failed = !draco_unpack(&reader.draco, gltf, primitive, names, error);
  if (reader.draco.mesh)
    part->vertex_count = reader.draco.mesh->mNumVertices;
  part->positions = read_attribute(&reader, "POSITION", 3);
  bool ok = !reader.failed;
  if (ok && part->vertex_count) {
    part->normals = read_attribute(&reader, names[0], 3);
    part->colors = read_attribute(&reader, names[1], 3);
    part->uvs = read_attribute(&reader, names[2], 2);
    move_uvs(part, uv.transform);
    bool skinned = pose->joint_count && json_get(reader.attributes, "JOINTS_0");
    ok = !reader.failed && (!skinned || pose_skin(&reader, names + 3)) &&
         read_triangles(&reader, reader.draco.mesh ? TRIANGLES : (int)mode);
  }
  draco_free(&reader.draco);
  return ok;
}
