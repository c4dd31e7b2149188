#include "sim/snowfall/lamps.h"

#include "sim/engine/scene.h"
#include "sim/snowfall/params.h"

// A lamp's light is faded out where it would fall below this solid angle.
#define FAINTEST 0.002f

static double brightness(const struct object *object) {
  bool shines = object->params->glow > 0 && object->params->visible && !object_is_animated(object);
  return shines ? object->params->glow * mesh_area(&object->mesh) : 0;
}

// A lamp is taken to be its box.
struct lamp {
  const struct object *object;
  vec3 centre;     // in the object's space
  vec3 faces;      // the area seen along each of its axes
  vec3 corners[4]; // in the world: a tetrahedron within it
};

static struct lamp lamp_of(const struct object *object) {
  static const vec3 signs[] = {{1, 1, 1}, {1, -1, -1}, {-1, 1, -1}, {-1, -1, 1}};
  struct lamp lamp = {object};
  vec3 low, high, size;
  mesh_bounds(&object->mesh, low, high);
  glm_vec3_center(low, high, lamp.centre);
  glm_vec3_sub(high, low, size);
  for (int axis = 0; axis < 3; axis++)
    lamp.faces[axis] = size[(axis + 1) % 3] * size[(axis + 2) % 3];
  for (int k = 0; k < 4; k++) {
    vec3 corner;
    for (int axis = 0; axis < 3; axis++)
      corner[axis] = lamp.centre[axis] + 0.25f * signs[k][axis] * size[axis];
    object_point_to_world(object, corner, lamp.corners[k]);
  }
  return lamp;
}

// The solid angle of what a point sees of the lamp.
static float light_at(const struct lamp *lamp, const struct scenery *scenery, vec3 point) {
  vec3 offset;
  object_point_to_local(lamp->object, point, offset);
  glm_vec3_sub(offset, (float *)lamp->centre, offset);
  float squared = glm_vec3_norm2(offset), seen = 0;
  glm_vec3_normalize(offset);
  glm_vec3_abs(offset, offset);
  float area = glm_vec3_dot(offset, (float *)lamp->faces);
  float angle = area / (squared + area + 1e-20f) - FAINTEST;
  for (int k = 0; angle > 0 && k < 4; k++) {
    vec3 direction;
    struct mesh_hit hit;
    glm_vec3_sub((float *)lamp->corners[k], point, direction);
    float distance = glm_vec3_norm(direction);
    glm_vec3_normalize(direction);
    if (!bvh_cast(&scenery->bvh, point, direction, distance, &hit) ||
        scenery->faces[hit.triangle].object == lamp->object->index)
      seen++;
    if (k == 1 && seen != 1) // two rays that agree are enough
      return angle * seen / 2;
  }
  return fmaxf(angle, 0) * seen / 4;
}

void lamps_describe(struct simulation *simulation, cJSON *layer, const struct scenery *scenery,
                    const struct cells *cells) {
  const struct scene *scene = simulation->scene;
  const struct snowfall_params *params = simulation->params;
  float lift = 0.5f * (cell_side(cells) + (float)params->initial);
  double brightnesses[OBJECT_LIMIT] = {0};
  for (int i = 0; i < scene->spec.object_count; i++)
    brightnesses[i] = brightness(&scene->objects[i]);
  cJSON *names = cJSON_AddArrayToObject(layer, "lamps");
  uint8_t(*lights)[LAMP_LIMIT] = allocate(cells->count, sizeof *lights);
  for (int k = 0; k < LAMP_LIMIT; k++) {
    int best = 0;
    for (int i = 0; i < scene->spec.object_count; i++)
      best = brightnesses[i] > brightnesses[best] ? i : best;
    if (brightnesses[best] <= 0)
      break;
    brightnesses[best] = 0;
    struct lamp lamp = lamp_of(&scene->objects[best]);
    cJSON_AddItemToArray(names, cJSON_CreateString(lamp.object->name));
    progress_report(simulation->progress, "lighting the snow from %s", lamp.object->name);
    for (uint32_t i = 0; i < cells->count; i++) {
      const struct surface *surface = cell_surface(cells, i);
      vec3 point = {cells->points[i][0],
                    surface->floor + fminf(lift, 0.5f * (surface->ceiling - surface->floor)),
                    cells->points[i][2]};
      lights[i][k] = (uint8_t)lrintf(255 * cbrtf(light_at(&lamp, scenery, point)));
    }
  }
  layer_add_array(simulation, layer, "lamplight",
                  (struct array_layout){ELEMENT_U8, {cells->count, LAMP_LIMIT}}, lights);
  free(lights);
}
