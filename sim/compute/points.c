// A compute shader over the points of its objects' meshes.
#include "sim/compute/compute.h"
#include "sim/engine/scene.h"
#include "sim/geometry/clean.h"
#include "sim/geometry/guide.h"
#include "sim/geometry/laplacian.h"

#include <string.h>

// As in shaders/compute/points.glsl.
struct point {
  float place[3];
  uint32_t object;
  float normal[3], unused, uv[2], padding[2];
};
struct link {
  uint32_t neighbour;
  float weight;
};

static void describe_points(const struct picture_layout *layout, int object, struct point *points) {
  const struct laid_object *laid = &layout->objects[object];
  const struct mesh *mesh = &laid->object->mesh;
  vec3 *normals = allocate(mesh->vertex_count, sizeof *normals);
  mesh_vertex_normals(mesh, normals);
  for (uint32_t i = 0; i < 3 * mesh->triangle_count; i++) {
    uint32_t v = mesh->triangles[i / 3][i % 3];
    struct mesh_hit corner = {i / 3};
    corner.weights[i % 3] = 1;
    glm_vec3_copy(mesh->positions[v], corner.point);
    glm_vec3_copy(mesh->positions[v], points[v].place);
    glm_vec3_copy(normals[v], points[v].normal);
    points[v].object = (uint32_t)object;
    picture_layout_locate(layout, laid, &corner, points[v].uv);
  }
  free(normals);
}

static void upload_links(struct compute *compute, struct gpu *gpu,
                         const struct laplacian *laplacian) {
  const uint32_t *starts = laplacian->links.starts, count = laplacian->count;
  struct link *links = allocate(starts[count], sizeof *links);
  for (uint32_t i = 0; i < count; i++)
    for (uint32_t e = starts[i]; e < starts[i + 1]; e++)
      links[e] = (struct link){laplacian->links.neighbours[e],
                               laplacian->weights[e] / laplacian->areas[i]};
  compute->buffers[BIND_STARTS] = gpu_buffer(gpu, (count + 1) * sizeof *starts, starts);
  compute->buffers[BIND_LINKS] = gpu_buffer(gpu, starts[count] * sizeof *links, links);
  free(links);
}

static void upload_points(struct simulation *simulation, const struct laplacian *laplacian) {
  struct compute *compute = simulation->state;
  struct point *points = allocate(compute->count, sizeof *points);
  vec3 *places = allocate(compute->count, sizeof *places);
  for (uint32_t k = 0, first = 0; k < (uint32_t)simulation->object_count; k++) {
    describe_points(&compute->layout, (int)k, points + first);
    first += simulation->objects[k]->mesh.vertex_count;
  }
  for (uint32_t i = 0; i < compute->count; i++)
    object_point_to_world(simulation->objects[points[i].object], points[i].place, places[i]);
  simulation_add_static(simulation, "points",
                        (struct array_layout){ELEMENT_F32, {compute->count, 3}}, places);
  compute->buffers[BIND_POINTS] =
      gpu_buffer(simulation->gpu, compute->count * sizeof *points, points);
  if (compute->needs.heights)
    compute->guide = guide_build(places, compute->count, &laplacian->links);
  free(places);
  free(points);
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  struct compute *compute = simulation->state;
  struct gpu *gpu = simulation->gpu;
  if (!simulation->object_count)
    return REFUSE(error, ERROR_MISSING_FIELD, "%s runs over points, so it must be \"on\" an object",
                  path_name(params->file));
  picture_layout_init(&compute->layout, simulation->objects, simulation->object_count, MAPPING_AUTO,
                      FIT_AUTO, 0);
  struct laplacian all, own;
  laplacian_build(&all, &simulation->objects[0]->mesh);
  for (int k = 1; k < simulation->object_count; k++) {
    laplacian_build(&own, &simulation->objects[k]->mesh);
    laplacian_append(&all, &own);
    laplacian_free(&own);
  }
  compute->count = all.count;
  upload_links(compute, gpu, &all);
  upload_points(simulation, &all);
  laplacian_free(&all);
  compute->buffers[BIND_HEIGHTS] = gpu_buffer(gpu, compute->count * sizeof(float), NULL);
  compute->buffers[BIND_POSES] = gpu_buffer(gpu, OBJECT_LIMIT * sizeof(mat4), NULL);
  if (compute->needs.heights)
    compute->shown =
        simulation_add_channel(simulation, "height",
                               (struct channel){.format = {.columns = compute->count,
                                                           .step = params->precision,
                                                           .guide = compute->guide,
                                                           .guide_width = GUIDE_WIDTH},
                                                .buffer = compute->buffers[BIND_HEIGHTS]});
  simulation_add_tool(simulation, "press");
  return true;
}

// The pages can raise a mesh by only one set of heights.
static const struct simulation *find_rival(const struct simulation *simulation,
                                           const struct object *object) {
  const struct scene *scene = simulation->scene;
  for (const struct simulation *other = scene->simulations;
       other < scene->simulations + scene->spec.simulation_count; other++) {
    bool raises = other->type == simulation->type
                      ? other != simulation && compute_code_needs(other->code).heights
                      : !strcmp(other->type->name, "wave");
    for (int k = 0; raises && k < other->object_count; k++)
      if (other->objects[k] == object)
        return other;
  }
  return NULL;
}

static cJSON *add_layer(struct simulation *simulation, const char *draw, int object,
                        uint32_t first) {
  cJSON *layer = simulation_add_layer(simulation, draw);
  cJSON_AddStringToObject(layer, "object", simulation->objects[object]->name);
  cJSON_AddNumberToObject(layer, "first", first);
  return layer;
}

static bool add_layers(struct simulation *simulation, struct error *error) {
  const struct compute_params *params = simulation->params;
  const struct compute *compute = simulation->state;
  uint32_t first = 0;
  for (int k = 0; k < simulation->object_count;
       first += simulation->objects[k++]->mesh.vertex_count) {
    if (compute->colors)
      layer_add_channel(add_layer(simulation, "tint", k, first), "colors", compute->colors);
    if (!compute->shown)
      continue;
    const struct simulation *rival = find_rival(simulation, simulation->objects[k]);
    if (rival)
      return REFUSE(error, ERROR_BAD_VALUE,
                    "\"%s\" raises object %s too, and only one simulation may", rival->name,
                    simulation->objects[k]->name);
    const struct mesh *mesh = &simulation->objects[k]->mesh;
    vec3 *normals = allocate(mesh->vertex_count, sizeof *normals);
    mesh_vertex_normals(mesh, normals);
    cJSON *layer = add_layer(simulation, "displace", k, first);
    cJSON_AddNumberToObject(layer, "width", params->touch_radius / 2);
    layer_add_channel(layer, "heights", compute->shown);
    layer_add_array(simulation, layer, "directions",
                    (struct array_layout){ELEMENT_F32, {mesh->vertex_count, 3}}, normals);
    free(normals);
  }
  return true;
}

static void reset(struct simulation *simulation) {
  const struct compute *compute = simulation->state;
  gpu_clear(compute->buffers[BIND_HEIGHTS]);
  gpu_clear(compute->buffers[BIND_COLORS]);
}

static void run(struct simulation *simulation) {
  const struct compute *compute = simulation->state;
  float poses[OBJECT_LIMIT][16];
  for (int k = 0; k < simulation->object_count; k++)
    memcpy(poses[k], simulation->objects[k]->to_world, sizeof poses[k]);
  gpu_write(compute->buffers[BIND_POSES], 0, (size_t)simulation->object_count * sizeof *poses,
            poses);
  kernel_run(compute->program.kernel, compute->count, compute->buffers, BIND_COUNT);
}

const struct compute_kind compute_points = {create, add_layers, reset, run};
