#include "sim/engine/object.h"

#include "sim/engine/model_pose.h"
#include "sim/import/image.h"
#include "sim/import/model.h"
#include "sim/import/terrain.h"
#include "sim/shapes/shape.h"

#include <string.h>

static const char *const anchors[] = {"centre", "base", NULL};
const char *const object_up_names[] = {"auto", "x", "y", "z", "-x", "-y", "-z", NULL};

#define PARAMS_STRUCT struct object_params
static const struct param rows[] = {
    {PARAM(model), PARAM_FILE, NULL, 0, 0, "", "A model file", .rebuild = true},
    {PARAM(up), PARAM_CHOICE, "auto", 0, 0, "", "Which of the model's axes is turned upwards",
     .rebuild = true, .choices = object_up_names},
    {PARAM(terrain), PARAM_FILE, NULL, 0, 0, "", "A file of elevations", .rebuild = true},
    {PARAM(texture), PARAM_FILE, NULL, 0, 0, "", "An image in place of the mesh's own",
     .rebuild = true},
    {PARAM(size), PARAM_VECTOR, NULL, 1e-3, 1e6, "m",
     "Longest side; for flat shapes also [x, z], for solid ones [x, y, z]", .rebuild = true,
     .fewest = 1},
    {PARAM(anchor), PARAM_CHOICE, "centre", 0, 0, "",
     "Which part of a sized mesh lies at the position", .rebuild = true, .choices = anchors},
    {PARAM(position), PARAM_VECTOR, "0,0,0", -1e6, 1e6, "m", "Where it stands"},
    {PARAM(rotation), PARAM_VECTOR, "0,0,0", -360, 360, "°", "Turns about X, then Y, then Z"},
    {PARAM(spin), PARAM_VECTOR, "0,0,0", -720, 720, "°/s", "How fast it turns about each axis"},
    {PARAM(orbit), PARAM_NUMBER, "0", 0, 1000, "m", "Radius of a level circle round the position"},
    {PARAM(sway), PARAM_VECTOR, "0,0,0", -1000, 1000, "m",
     "How far it swings to either side of the position"},
    {PARAM(period), PARAM_NUMBER, "8", 0.1, 3600, "s", "Time for one orbit or sway"},
    {PARAM(phase), PARAM_NUMBER, "0", -360, 360, "°", "Where in its orbit or sway it starts"},
    {PARAM(color), PARAM_COLOR, "#ffffff", 0, 0, "", "Multiplies the mesh's own colours"},
    {PARAM(roughness), PARAM_NUMBER, "0.35", 0, 1, "", "0 is polished, 1 is matt"},
    {PARAM(metalness), PARAM_NUMBER, "0", 0, 1, "", "0 is stone or plastic, 1 is metal"},
    {PARAM(glow), PARAM_NUMBER, "0", 0, 10, "", "How brightly it shines in its own colour"},
    {PARAM(reflective), PARAM_SWITCH, "false", 0, 0, "", "Whether it mirrors the scene around it",
     .rebuild = true},
    {PARAM(visible), PARAM_SWITCH, "true", 0, 0, "", "Whether it is drawn"},
};

const struct param_table object_table = PARAM_TABLE(rows);

static float longest(const struct param_vector *size) {
  return (float)fmax(size->value[0], fmax(size->value[1], size->value[2]));
}

static void shift_mesh(struct mesh *mesh, vec3 by) {
  for (uint32_t i = 0; i < mesh->vertex_count; i++)
    glm_vec3_add(mesh->positions[i], by, mesh->positions[i]);
}

static bool read_terrain(const char *path, struct terrain *terrain, struct error *error) {
  *terrain = (struct terrain){.scale = {1, 1, 1}};
  return terrain_import(path, &terrain->field, NULL, error);
}

static bool load_own_terrain(struct object *object, const struct shape_type *shape,
                             const void *shape_params, uint64_t seed, struct error *error) {
  const struct object_params *params = object->params;
  if (!params->terrain[0]) {
    shape_build_terrain(shape, shape_params, &params->size, seed, &object->terrain);
    return true;
  }
  if (!read_terrain(params->terrain, &object->terrain, error))
    return false;
  if (params->size.count)
    terrain_fit(&object->terrain, params->size.value, params->size.count);
  return true;
}

static bool replace_terrain(struct object *object, struct error *error) {
  struct terrain replacement;
  if (!read_terrain(object->params->terrain_replacement, &replacement, error))
    return false;
  terrain_fit_in_place_of(&replacement, &object->terrain);
  height_field_free(&object->terrain.field);
  object->terrain = replacement;
  return true;
}

// The anchor goes by the scene's own terrain, so that a replacement's ground is where that was.
static bool load_terrain(struct object *object, const struct shape_type *shape,
                         const void *shape_params, uint64_t seed, struct error *error) {
  struct terrain *terrain = &object->terrain;
  if (!load_own_terrain(object, shape, shape_params, seed, error))
    return false;
  if (object->params->anchor == ANCHOR_BASE) {
    float low, high;
    height_field_range(&terrain->field, &low, &high);
    terrain->lift = -low * terrain->scale[1];
  }
  if (object->params->terrain_replacement[0] && !replace_terrain(object, error))
    return false;
  terrain_to_mesh(terrain, &object->mesh);
  return true;
}

static bool load_own_mesh(struct object *object, const struct shape_type *shape,
                          const void *shape_params, uint64_t seed, struct progress *progress,
                          struct error *error) {
  const struct object_params *params = object->params;
  if (!params->model[0] && (params->terrain[0] || (shape && shape->build_terrain)))
    return load_terrain(object, shape, shape_params, seed, error);
  if (shape && !params->model[0])
    return shape_build(shape, shape_params, &params->size, seed, object->room, &object->mesh,
                       error);
  if (!model_import(params->model, &object->mesh, progress, error))
    return false;
  if (params->size.count)
    mesh_fit(&object->mesh, longest(&params->size));
  else if (!model_return_to_origin(&object->mesh, params->model, error))
    return false;
  model_turn_up(&object->mesh, params->up);
  return true;
}

static bool mesh_has_colors(const struct mesh *mesh) {
  bool any = mesh->has_color;
  for (uint32_t i = 0; i < mesh->material_count; i++) {
    float *color = mesh->materials[i].color;
    any |= mesh->materials[i].images[MAP_COLOR].size ||
           glm_vec3_max(mesh->materials[i].emission) > 0 ||
           glm_vec3_max(color) - glm_vec3_min(color) > 0.02f;
  }
  return any;
}

// A flat model in place of one of these should lie as it does.
static bool is_ground(const struct object_params *params, const struct shape_type *shape) {
  return params->terrain[0] ||
         (shape && !params->model[0] &&
          (shape->build_terrain || !strcmp(shape->name, "plane") || !strcmp(shape->name, "disc")));
}

// The replacement takes the object's size or, failing that, the room that its own mesh took.
static bool replace_mesh(struct object *object, const struct shape_type *shape,
                         struct progress *progress, struct error *error) {
  vec3 low, high, centre = {0};
  float size = longest(&object->params->size);
  if (object->mesh.vertex_count) {
    mesh_bounds(&object->mesh, low, high);
    glm_vec3_center(low, high, centre);
    glm_vec3_sub(high, low, high);
    size = glm_vec3_max(high);
    mesh_free(&object->mesh);
    height_field_free(&object->terrain.field);
  }
  if (!model_import(object->params->replacement, &object->mesh, progress, error))
    return false;
  mesh_fit(&object->mesh, size);
  const struct object_params *params = object->params;
  if (params->replacement_up != UP_AUTO)
    model_turn_up(&object->mesh, params->replacement_up);
  else if (params->visible && !is_ground(params, shape))
    model_turn_to_be_seen(&object->mesh, params->replacement);
  shift_mesh(&object->mesh, centre);
  object->own_colors = mesh_has_colors(&object->mesh);
  return true;
}

static bool apply_texture(struct mesh *mesh, const char *path, struct error *error) {
  if (!mesh->has_uv)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the mesh has no texture coordinates for it", path);
  struct material material = {.color = {1, 1, 1}};
  if (!image_read_for_web(path, &material.images[MAP_COLOR], error))
    return false;
  uint32_t index = mesh_add_material(mesh, material);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    mesh->triangle_materials[t] = index;
  return true;
}

bool object_load(struct object *object, const struct shape_type *shape, const void *shape_params,
                 uint64_t seed, struct progress *progress, struct error *error) {
  const struct object_params *params = object->params;
  bool replaced = params->replacement[0];
  if (!(replaced && params->size.count) &&
      !load_own_mesh(object, shape, shape_params, seed, progress, error))
    return false;
  if (replaced && !replace_mesh(object, shape, progress, error))
    return false;
  if (params->anchor == ANCHOR_BASE && !object_is_terrain(object)) {
    vec3 low, high;
    mesh_bounds(&object->mesh, low, high);
    shift_mesh(&object->mesh, (vec3){0, -low[1], 0});
  }
  object_move(object, 0);
  object_move(object, 0); // twice, so that it has been standing there
  return replaced || !params->texture[0] || apply_texture(&object->mesh, params->texture, error);
}

void object_free(struct object *object) {
  bvh_free(&object->bvh);
  height_field_free(&object->terrain.field);
  mesh_free(&object->mesh);
}

void object_move(struct object *object, double time) {
  const struct object_params *params = object->params;
  // Motion adds up, so that a change of speed is not a jump, and is reduced, so that it stays
  // exact.
  double seconds = time - object->moved_at;
  object->moved_at = time;
  object->cycle = time == 0 ? 0 : fmod(object->cycle + seconds / params->period, 1);
  double angle = 2 * M_PI * (object->cycle + params->phase / 360);
  vec3 position;
  glm_quat_identity(object->orientation);
  for (int axis = 0; axis < 3; axis++) {
    position[axis] = (float)(params->position.value[axis] + params->sway.value[axis] * sin(angle));
    object->spun[axis] =
        time == 0 ? 0 : fmod(object->spun[axis] + params->spin.value[axis] * seconds, 720);
    double degrees = params->rotation.value[axis] + object->spun[axis];
    versor turn = {0, 0, 0, (float)cos(degrees * M_PI / 360)}, before;
    turn[axis] = (float)sin(degrees * M_PI / 360);
    glm_quat_copy(object->orientation, before);
    glm_quat_mul(turn, before, object->orientation);
  }
  position[0] += (float)(params->orbit * cos(angle));
  position[2] -= (float)(params->orbit * sin(angle));

  glm_mat4_copy(object->to_world, object->previous_to_world);
  glm_quat_mat4(object->orientation, object->to_world);
  glm_vec3_copy(position, object->to_world[3]);
  glm_mat4_copy(object->to_world, object->to_local);
  glm_inv_tr(object->to_local);
}

bool object_is_animated(const struct object *object) {
  bool moves = object->params->orbit != 0;
  for (int axis = 0; axis < 3; axis++)
    moves |= object->params->spin.value[axis] != 0 || object->params->sway.value[axis] != 0;
  return moves;
}
