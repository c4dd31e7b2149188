// Heat that spreads over an object, and raises it where it is warm.
#include "sim/engine/scene.h"
#include "sim/geometry/adjacency.h"
#include "sim/geometry/clean.h"

struct heat_params {
  double spread, relief, glow, crest[3], afterglow[3];
};

#define PARAMS_STRUCT struct heat_params
static const struct param rows[] = {
    {PARAM(spread), PARAM_NUMBER, "20", 0, 1000, "1/s",
     "How fast a point takes its neighbours' heat"},
    // The "displace" draw reads these.
    {PARAM(relief), PARAM_NUMBER, "2", 0, 20, "", "How much steeper than they are slopes are lit"},
    {PARAM(glow), PARAM_NUMBER, "1", 0, 10, "", "How brightly warm places shine"},
    {PARAM(crest), PARAM_COLOR, "#ffd080", 0, 0, "", "Colour of the hottest"},
    {PARAM(afterglow), PARAM_COLOR, "#ff3010", 0, 0, "", "Colour that they cool to"},
};
static const struct param_table table = PARAM_TABLE(rows);

struct heat {
  struct kernel *step;
  GLuint next, starts, neighbours;
  struct channel *warmth;
};

static bool create(struct simulation *simulation, struct error *error) {
  if (simulation->object_count != 1)
    return REFUSE(error, ERROR_BAD_VALUE, "heat runs on one object");
  struct heat *heat = simulation->state;
  struct gpu *gpu = simulation->gpu;
  const struct mesh *mesh = &simulation->objects[0]->mesh;
  uint32_t count = mesh->vertex_count;
  struct adjacency links;
  adjacency_build(&links, MESH_TRIANGLES(mesh));
  heat->step = kernel_load(gpu, "heat/step.comp", NULL);
  heat->starts = gpu_buffer(gpu, (count + 1) * sizeof(uint32_t), links.starts);
  heat->neighbours = gpu_buffer(gpu, links.starts[count] * sizeof(uint32_t), links.neighbours);
  heat->next = gpu_buffer(gpu, count * sizeof(float), NULL);
  heat->warmth = simulation_add_channel(
      simulation, "warmth",
      (struct channel){.format = {.columns = count, .step = 1e-4},
                       .buffer = gpu_buffer(gpu, count * sizeof(float), NULL)});
  adjacency_free(&links);

  vec3 *normals = allocate(count, sizeof(vec3));
  mesh_vertex_normals(mesh, normals);
  cJSON *layer = simulation_add_layer(simulation, "displace");
  cJSON_AddStringToObject(layer, "object", simulation->objects[0]->name);
  cJSON_AddNumberToObject(layer, "first", 0);
  cJSON_AddNumberToObject(layer, "width", 0.05);
  layer_add_channel(layer, "heights", heat->warmth);
  layer_add_array(simulation, layer, "directions", (struct array_layout){ELEMENT_F32, {count, 3}},
                  normals);
  simulation_add_tool(simulation, "ripple");
  free(normals);
  return true;
}

static void reset(struct simulation *simulation) {
  gpu_clear(((struct heat *)simulation->state)->warmth->buffer);
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct heat *heat = simulation->state;
  if (touch->event->type != EVENT_IMPULSE || touch->object != simulation->objects[0])
    return;
  float warmth = (float)touch_strength(touch, 0.2);
  for (int k = 0; k < 3; k++)
    gpu_write(heat->warmth->buffer,
              touch->object->mesh.triangles[touch->hit.triangle][k] * sizeof warmth, sizeof warmth,
              &warmth);
}

static void step(struct simulation *simulation, double seconds) {
  const struct heat_params *params = simulation->params;
  struct heat *heat = simulation->state;
  kernel_set(heat->step, "share", -expm1(-params->spread * seconds));
  kernel_run(heat->step, heat->warmth->count,
             BUFFERS(heat->warmth->buffer, heat->next, heat->starts, heat->neighbours));
  gpu_swap(&heat->warmth->buffer, &heat->next);
}

const struct simulation_type heat_simulation = {
    .name = "heat",
    .help = "Heat that spreads over a surface",
    .params = &table,
    .objects = OBJECTS_REQUIRED,
    .state_size = sizeof(struct heat),
    .create = create,
    .reset = reset,
    .handle = handle,
    .step = step,
};
