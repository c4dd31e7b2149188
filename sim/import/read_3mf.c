// Places the objects of a 3MF file's build.
#include "sim/import/materials.h"
#include "sim/import/package_3mf.h"
#include "sim/import/part.h"

#include <inttypes.h>

enum { NESTING_LIMIT = 64 };

struct builder {
  struct model_file *input;
  struct package_3mf package;
  struct materials materials;
  const struct resource_3mf *image; // of the last triangle
  uint32_t material, visits;
};

static bool fetch(const struct texture_store *store, const char *name, struct bytes *file,
                  struct error *error) {
  return package_3mf_read(store->context, name, file, error);
}

static bool choose_material(struct builder *builder, const struct resource_3mf *group,
                            struct error *error) {
  const struct resource_3mf *image =
      group && group->kind == RESOURCE_UVS
          ? package_3mf_find(&builder->package, group->document, group->group)
          : NULL;
  if (image == builder->image && builder->materials.mesh->material_count)
    return true;
  builder->image = image;
  struct named_material named = PLAIN_NAMED_MATERIAL;
  named.names[MAP_COLOR] = image ? image->path : NULL;
  return materials_add(&builder->materials, named, &builder->material, error);
}

// Kinds of property that are not read leave the corner white.
static void fill_corner(struct mesh *mesh, const struct resource_3mf *group, int64_t property,
                        struct corner *corner) {
  if (!group || property < 0 || (size_t)property >= group->value_count)
    return;
  const double *value = group->values[property];
  if (group->kind == RESOURCE_UVS) {
    corner_set_uv(corner, (double[]){value[0], 1 - value[1]});
    mesh->has_uv = true;
  } else if (group->kind == RESOURCE_COLORS) {
    for (int i = 0; i < 3; i++)
      corner->color[i] = (float)fmax(fmin(value[i], 1), 0);
    mesh->has_color |= !glm_vec3_eq(corner->color, 1);
  }
}

static bool add_triangle(struct builder *builder, const struct resource_3mf *object,
                         const struct triangle_3mf *given, uint32_t first, bool mirrored,
                         struct error *error) {
  struct mesh *mesh = builder->materials.mesh;
  const struct resource_3mf *group = package_3mf_find(
      &builder->package, object->document, given->group < 0 ? object->group : given->group);
  if (!choose_material(builder, group, error))
    return false;
  uint32_t triangle = mesh_add_triangle(mesh, 0, 0, 0);
  mesh->triangle_materials[triangle] = builder->material;
  int64_t usual = given->properties[0] < 0 ? object->property : given->properties[0];
  for (int k = 0; k < 3; k++) {
    int from = mirrored ? (3 - k) % 3 : k;
    int64_t vertex = given->vertices[from], property = given->properties[from];
    if (vertex < 0 || (size_t)vertex >= object->value_count)
      return REFUSE(error, ERROR_BAD_FILE, "a triangle uses vertex %" PRId64 ", but there are %zu",
                    vertex, object->value_count);
    mesh->triangles[triangle][k] = first + (uint32_t)vertex;
    fill_corner(mesh, group, property < 0 ? usual : property, &mesh->corners[triangle][k]);
  }
  return true;
}

static bool add_mesh(struct builder *builder, const struct resource_3mf *object,
                     struct transform transform, struct error *error) {
  struct mesh *mesh = builder->materials.mesh;
  uint32_t first = mesh->vertex_count;
  struct part vertices = {(uint32_t)object->value_count, .positions = object->values};
  bool ok = check_triangle_count(mesh->triangle_count + object->triangle_count, error) &&
            part_place(&vertices, transform, builder->input, mesh, error);
  for (size_t i = 0; ok && i < object->triangle_count; i++)
    ok = add_triangle(builder, object, &object->triangles[i], first, transform_mirrors(&transform),
                      error);
  return ok || REFUSE_IN(error, "object %" PRId64, object->id);
}

static bool add_object(struct builder *builder, const struct resource_3mf *object,
                       struct transform transform, int depth, struct error *error) {
  if (depth == NESTING_LIMIT || ++builder->visits > MESH_TRIANGLE_LIMIT)
    return REFUSE(error, ERROR_BAD_FILE, "object %" PRId64 " contains itself, or is used too often",
                  object->id);
  if (object->triangle_count && !add_mesh(builder, object, transform, error))
    return false;
  for (size_t i = 0; i < object->component_count; i++) {
    const struct component_3mf *use = &object->components[i];
    const struct resource_3mf *inner = package_3mf_find(&builder->package, use->document, use->id);
    if (!inner || inner->kind != RESOURCE_OBJECT)
      return REFUSE(error, ERROR_BAD_FILE, "it uses object %" PRId64 ", which it lacks", use->id);
    if (!add_object(builder, inner, transform_join(transform, use->transform), depth + 1, error))
      return false;
  }
  return true;
}

bool read_3mf(struct model_file *input, struct mesh *mesh, struct error *error) {
  struct builder builder = {input, .materials = {{input, fetch, &builder.package}, mesh}};
  bool ok = (package_3mf_open(&builder.package, &input->contents, error) &&
             add_object(&builder, &builder.package.build,
                        transform_upright(2, 1, builder.package.metres), 0, error)) ||
            REFUSE_IN(error, "%s", input->path);
  ok = ok && (mesh->triangle_count || model_file_refuse_no_surface(input, error));
  materials_finish(&builder.materials, ok);
  package_3mf_close(&builder.package);
  return ok;
}
