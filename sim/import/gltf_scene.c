// Walks a glTF file's nodes, and places their meshes.
#include "protocol/support/memory.h"
#include "sim/import/gltf_accessor.h"
#include "sim/import/gltf_primitive.h"

#include <stdlib.h>

enum { DEPTH_LIMIT = 1000 };

struct walker {
  struct gltf gltf;
  struct materials materials;
  int *parents; // by node; -1 for none
  uint32_t visits;
};

// Arrays of `count` items, or NULL for the default.
struct instances {
  double (*shifts)[3], (*turns)[4], (*scales)[3];
  uint32_t count;
};

static const double no_shift[3] = {0}, no_turn[4] = {0, 0, 0, 1}, no_scale[3] = {1, 1, 1};

static const double *numbers_or(const cJSON *node, const char *key, double *room, int count,
                                const double *fallback) {
  return json_to_numbers(json_get(node, key), room, count) ? room : fallback;
}

static struct transform own_transform(const cJSON *node) {
  double numbers[16];
  if (json_to_numbers(json_get(node, "matrix"), numbers, 16))
    return transform_from_columns(numbers, 4);
  return transform_compose(numbers_or(node, "translation", numbers, 3, no_shift),
                           numbers_or(node, "rotation", numbers + 4, 4, no_turn),
                           numbers_or(node, "scale", numbers + 8, 3, no_scale));
}

static struct transform whole_transform(const struct walker *walker, int node) {
  struct transform transform = TRANSFORM_IDENTITY;
  for (int depth = 0; node >= 0 && depth < DEPTH_LIMIT; depth++, node = walker->parents[node])
    transform = transform_join(own_transform(walker->gltf.items[GLTF_NODES][node]), transform);
  return transform;
}

static bool read_skin(struct walker *walker, const cJSON *reference, struct gltf_pose *pose,
                      struct error *error) {
  const cJSON *skin = gltf_item(&walker->gltf, GLTF_SKINS, reference, error), *joint;
  if (!skin)
    return false;
  const cJSON *joints = json_get(skin, "joints"), *binding = json_get(skin, "inverseBindMatrices");
  uint32_t count = 0;
  double(*matrices)[16] =
      binding ? gltf_read_accessor(&walker->gltf, binding, 16, &count, error) : NULL;
  bool ok = matrices || !binding;
  pose->joints = allocate(cJSON_GetArraySize(joints), sizeof *pose->joints);
  cJSON_ArrayForEach(joint, joints) {
    int node = ok ? gltf_index(&walker->gltf, GLTF_NODES, joint, error) : -1;
    uint32_t i = pose->joint_count++;
    ok = node >= 0 && (!matrices || i < count ||
                       REFUSE(error, ERROR_BAD_FILE, "its skin has too few inverseBindMatrices"));
    if (ok)
      pose->joints[i] =
          transform_join(whole_transform(walker, node),
                         matrices ? transform_from_columns(matrices[i], 4) : TRANSFORM_IDENTITY);
  }
  free(matrices);
  return ok;
}

static bool read_instances(struct gltf *gltf, const cJSON *node, struct instances *instances,
                           struct error *error) {
  static const char *const names[] = {"TRANSLATION", "ROTATION", "SCALE"};
  const cJSON *attributes = json_get(gltf_extension(node, "EXT_mesh_gpu_instancing"), "attributes");
  void *arrays[3] = {0};
  uint32_t count = 0;
  bool ok = true, any = false;
  for (int i = 0; ok && i < 3; i++) {
    if (!json_get(attributes, names[i]))
      continue;
    arrays[i] = gltf_read_accessor(gltf, json_get(attributes, names[i]), 3 + i % 2, &count, error);
    any = true;
    ok = arrays[i] && (count || REFUSE(error, ERROR_BAD_FILE, "it has no instances"));
  }
  *instances = (struct instances){arrays[0], arrays[1], arrays[2], any ? count : 1};
  return ok;
}

static bool place_instances(struct walker *walker, const struct part *part,
                            const struct instances *instances, struct transform transform,
                            struct error *error) {
  struct mesh *mesh = walker->materials.mesh;
  if (!check_triangle_count(
          mesh->triangle_count + (uint64_t)part->triangle_count * instances->count, error))
    return false;
  for (uint32_t i = 0; part->triangle_count && i < instances->count; i++) {
    struct transform own = transform_compose(instances->shifts ? instances->shifts[i] : no_shift,
                                             instances->turns ? instances->turns[i] : no_turn,
                                             instances->scales ? instances->scales[i] : no_scale);
    if (!part_place(part, transform_join(transform, own), walker->gltf.input, mesh, error))
      return false;
  }
  return true;
}

static bool add_mesh(struct walker *walker, const cJSON *node, struct transform transform,
                     struct error *error) {
  struct gltf *gltf = &walker->gltf;
  const cJSON *mesh = gltf_item(gltf, GLTF_MESHES, json_get(node, "mesh"), error), *primitive;
  const cJSON *skin = json_get(node, "skin");
  struct gltf_pose pose = {json_get(json_get(node, "weights") ? node : mesh, "weights")};
  struct instances instances = {0};
  bool ok = mesh && (!skin || read_skin(walker, skin, &pose, error)) &&
            read_instances(gltf, node, &instances, error);
  cJSON_ArrayForEach(primitive, json_get(mesh, "primitives")) {
    struct part part = {0};
    ok = ok && gltf_read_primitive(gltf, primitive, &pose, &walker->materials, &part, error) &&
         place_instances(walker, &part, &instances, transform, error);
    part_free(&part);
  }
  free(pose.joints);
  free(instances.shifts);
  free(instances.turns);
  free(instances.scales);
  return ok;
}

static bool add_node(struct walker *walker, int index, struct transform parent, int depth,
                     struct error *error) {
  if (index < 0)
    return false;
  if (depth == DEPTH_LIMIT || ++walker->visits > MESH_TRIANGLE_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "nodes[%d] contains itself, or is nested too deeply",
                  index);
  const cJSON *node = walker->gltf.items[GLTF_NODES][index], *child;
  struct transform transform = transform_join(parent, own_transform(node));
  if (json_get(node, "mesh") && !add_mesh(walker, node, transform, error)) {
    const char *name = json_text(node, "name", NULL);
    return name ? REFUSE_IN(error, "node \"%.80s\"", name) : REFUSE_IN(error, "nodes[%d]", index);
  }
  cJSON_ArrayForEach(child, json_get(node, "children")) {
    if (!add_node(walker, gltf_index(&walker->gltf, GLTF_NODES, child, error), transform, depth + 1,
                  error))
      return false;
  }
  return true;
}

static void find_parents(struct walker *walker) {
  const struct gltf *gltf = &walker->gltf;
  walker->parents = allocate(gltf->counts[GLTF_NODES], sizeof *walker->parents);
  for (int i = 0; i < gltf->counts[GLTF_NODES]; i++)
    walker->parents[i] = -1;
  for (int i = 0; i < gltf->counts[GLTF_NODES]; i++) {
    const cJSON *child;
    cJSON_ArrayForEach(child, json_get(gltf->items[GLTF_NODES][i], "children")) {
      struct error ignored;
      int index = gltf_index(gltf, GLTF_NODES, child, &ignored);
      if (index >= 0)
        walker->parents[index] = i;
    }
  }
}

// The default scene, or else the first, or else all the nodes.
static bool add_scene(struct walker *walker, struct error *error) {
  const struct gltf *gltf = &walker->gltf;
  bool ok = true;
  if (!gltf->counts[GLTF_SCENES]) {
    for (int i = 0; ok && i < gltf->counts[GLTF_NODES]; i++)
      ok = walker->parents[i] >= 0 || add_node(walker, i, TRANSFORM_IDENTITY, 0, error);
    return ok;
  }
  const cJSON *chosen = json_get(gltf->document.root, "scene"), *root;
  const cJSON *scene =
      chosen ? gltf_item(gltf, GLTF_SCENES, chosen, error) : gltf->items[GLTF_SCENES][0];
  cJSON_ArrayForEach(root, json_get(scene, "nodes")) {
    ok = ok &&
         add_node(walker, gltf_index(gltf, GLTF_NODES, root, error), TRANSFORM_IDENTITY, 0, error);
  }
  return ok && scene;
}

bool read_gltf(struct model_file *input, struct mesh *mesh, struct error *error) {
  struct walker walker = {0};
  bool ok = gltf_open(&walker.gltf, input, error);
  if (ok) {
    walker.materials = gltf_materials(&walker.gltf, mesh);
    find_parents(&walker);
    ok = (add_scene(&walker, error) || REFUSE_IN(error, "%s", input->path)) &&
         (mesh->triangle_count || model_file_refuse_no_surface(input, error));
    materials_finish(&walker.materials, ok);
  }
  free(walker.parents);
  gltf_close(&walker.gltf);
  return ok;
}
