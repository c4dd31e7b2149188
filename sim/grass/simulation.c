// Grass on any surface. The pages draw the blades; only the field that bends them is streamed.
#include "sim/engine/scene.h"
#include "sim/grass/touches.h"
#include "sim/scatter/sibling.h"

#include <stdio.h>

// Radians. At the tip of a blade of 30 cm it is about 2 mm.
#define BEND_STEP 0x1p-7
// Against a touch: the grass that a person treads, and that which parts for them beyond a wall.
#define PERSON_SIZE 0.85
#define PARTING_SIZE 1.7
#define PARTING_BEYOND 1.3f // metres

struct grass {
  struct ground ground;
  struct grass_field field;
  struct grass_touches touches;
};

static bool sow(struct simulation *simulation, struct sowing *sowing, struct error *error) {
  const struct grass_params *params = simulation->params;
  struct grass *grass = simulation->state;
  if (!params->clumps[0])
    return sow_by_area(sowing, &grass->ground, params, simulation->seed, error);
  const struct simulation *scatter = sibling_find(simulation, params->clumps, "scatter", error);
  if (!scatter)
    return REFUSE_IN(error, "clumps");
  char name[2 * NAME_CAPACITY];
  snprintf(name, sizeof name, "%s.points", scatter->name);
  const struct channel *points = scene_find_channel(simulation->scene, name);
  if (!points)
    return REFUSE(error, ERROR_BAD_VALUE, "clumps: list %s before %s", scatter->name,
                  simulation->name);
  vec3 *clumps = channel_read(points);
  sow_in_clumps(sowing, &grass->ground, params, simulation->seed, clumps, points->count);
  free(clumps);
  return true;
}

static cJSON *describe_field(const struct grass_field *field, const struct channel *bend) {
  cJSON *json = cJSON_CreateObject();
  layer_add_channel(json, "channel", bend);
  cJSON_AddNumberToObject(json, "layers", field->size[1]);
  cJSON_AddItemToObject(json, "centre", cJSON_CreateFloatArray(field->centre, 3));
  cJSON_AddItemToObject(json, "even", cJSON_CreateFloatArray(field->even, 3));
  cJSON_AddItemToObject(json, "low", cJSON_CreateFloatArray(field->low, 3));
  cJSON_AddItemToObject(json, "extent", cJSON_CreateFloatArray(field->extent, 3));
  cJSON_AddNumberToObject(json, "focus", field->focus);
  return json;
}

static void add_layer(struct simulation *simulation, const struct sowing *sowing, int part,
                      const struct channel *bend) {
  struct grass *grass = simulation->state;
  struct object *object = simulation->objects[part];
  uint32_t first = sowing->firsts[part], count = sowing->firsts[part + 1] - first;
  if (!count)
    return;
  int16_t(*normals)[3] = allocate(count, sizeof *normals);
  for (uint32_t i = 0; i < count; i++)
    for (int axis = 0; axis < 3; axis++)
      normals[i][axis] = (int16_t)lroundf(127 * sowing->normals[first + i][axis]);
  cJSON *layer = simulation_add_layer(simulation, "blades");
  cJSON_AddStringToObject(layer, "object", object->name);
  cJSON_AddItemToObject(layer, "pose", cJSON_CreateFloatArray(object->to_world[0], 16));
  cJSON_AddItemToObject(layer, "field", describe_field(&grass->field, bend));
  layer_add_array(simulation, layer, "roots", (struct array_layout){ELEMENT_F32, {count, 3}},
                  sowing->roots + first);
  layer_add_array(simulation, layer, "normals", (struct array_layout){ELEMENT_I16, {count, 3}},
                  normals);
  free(normals);
}

static bool create(struct simulation *simulation, struct error *error) {
  const struct grass_params *params = simulation->params;
  struct grass *grass = simulation->state;
  struct grass_field *field = &grass->field;
  struct sowing sowing;
  ground_init(&grass->ground, simulation);
  if (!sow(simulation, &sowing, error))
    return false;
  grass_field_init(field, simulation, &sowing);
  const struct channel *bend =
      simulation_add_channel(simulation, "bend",
                             (struct channel){.format = {.rows = field->size[1] * field->size[2],
                                                         .columns = field->size[0],
                                                         .components = 4,
                                                         .step = BEND_STEP},
                                              .buffer = field->bends});
  for (int part = 0; part < simulation->object_count; part++)
    add_layer(simulation, &sowing, part, bend);
  simulation_add_static(simulation, "points",
                        (struct array_layout){ELEMENT_F32, {params->count, 3}}, sowing.roots);
  sowing_free(&sowing);
  simulation_add_tool(simulation, "press");
  simulation_add_tool(simulation, "stir");
  simulation_add_tool(simulation, "ripple");
  return true;
}

static void reset(struct simulation *simulation) {
  struct grass *grass = simulation->state;
  grass_field_reset(&grass->field);
  grass->touches = (struct grass_touches){0};
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct grass_params *params = simulation->params;
  struct grass *grass = simulation->state;
  vec3 place;
  const float *found = NULL;
  for (int part = 0; part < simulation->object_count; part++) {
    if (simulation->objects[part] == touch->object) {
      ground_to_world(&grass->ground.parts[part], touch->hit.point, 1, place);
      found = place;
    }
  }
  grass_touches_add(&grass->touches, touch, found, params->touch_radius);
}

static void list_people(const struct simulation *simulation, struct grass_field *field) {
  const struct grass_params *params = simulation->params;
  const struct visitors *visitors = simulation_visitors(simulation, params->people_strength);
  bool level = field->size[1] == 1;
  field->imprints.count = 0;
  for (const struct visitor *one = visitors->items; one < visitors->items + visitors->count;
       one++) {
    imprint_list_add(&field->imprints,
                     imprint_listed(one, &one->floor, PERSON_SIZE * params->touch_radius,
                                    params->people_strength));
    struct listed_imprint wall =
        imprint_listed(one, &one->wall, (level ? PARTING_SIZE : PERSON_SIZE) * params->touch_radius,
                       params->people_strength);
    glm_vec3_muladds(wall.normal, level ? -PARTING_BEYOND : 0, wall.place);
    imprint_list_add(&field->imprints, wall);
  }
}

static void step(struct simulation *simulation, double seconds) {
  struct grass *grass = simulation->state;
  uint32_t count = grass_touches_advance(&grass->touches, seconds);
  list_people(simulation, &grass->field);
  grass_field_step(&grass->field, simulation->params, grass->touches.stamps, count, seconds);
}

const struct simulation_type grass_simulation = {
    .name = "grass",
    .help = "Blades of grass that bend in gusts and under fingers",
    .params = &grass_params_table,
    .objects = OBJECTS_REQUIRED,
    .state_size = sizeof(struct grass),
    .create = create,
    .reset = reset,
    .handle = handle,
    .step = step,
};
