#include "sim/fluid/obstacles.h"

#include "sim/fluid/params.h"
#include "sim/import/image.h"

// Along a cell, for images and objects.
enum { SAMPLES = 3 };

// The edge is a ramp two cells wide, from which the pages draw a smooth outline.
static float disc_cover(const struct param_points *discs, const struct obstacle_map *map,
                        const float place[2], const struct fluid_grid *grid) {
  float cover = 0, spacing = (float)grid->spacing[0];
  for (int i = 0; i < discs->count; i++) {
    const double *disc = discs->value[i];
    float x = place[0] - ((float)disc[0] + map->size[0] / 2);
    x = grid->wraps ? remainderf(x, map->size[0]) : x;
    float y = place[1] - (float)disc[1] - map->size[1] / 2;
    cover = fmaxf(cover, 0.5f + ((float)disc[2] - sqrtf(x * x + y * y)) / (2 * spacing));
  }
  return fminf(cover, 1);
}

static bool is_dark(const struct pixels *image, const struct obstacle_map *map,
                    const float place[2]) {
  int x = (int)(place[0] / map->size[0] * (float)image->width);
  int y = (int)((1 - place[1] / map->size[1]) * (float)image->height);
  const uint8_t *pixel =
      image->data + 2 * ((size_t)CLAMPED(y, 0, image->height - 1) * image->width +
                         CLAMPED(x, 0, image->width - 1));
  return pixel[0] < 128 && pixel[1] >= 128;
}

// From inside, the first thing seen either way is the back of a triangle.
static bool is_inside(const struct object *object, const vec3 point, const vec3 normal) {
  vec3 origin, direction, facing;
  object_point_to_local(object, point, origin);
  glm_mat4_mulv3((vec4 *)object->to_local, (float *)normal, 0, direction);
  for (int side = 0; side < 2; side++, glm_vec3_negate(direction)) {
    struct mesh_hit hit;
    if (!bvh_cast(&object->bvh, origin, direction, INFINITY, &hit))
      return false;
    mesh_triangle_cross(&object->mesh, hit.triangle, facing);
    if (glm_vec3_dot(facing, direction) <= 0)
      return false;
  }
  return true;
}

static float sampled_cover(const struct simulation *simulation, const struct obstacle_map *map,
                           const struct pixels *image, const float middle[2],
                           const double spacing[2]) {
  int solid = 0;
  for (int y = -SAMPLES / 2; y <= SAMPLES / 2; y++)
    for (int x = -SAMPLES / 2; x <= SAMPLES / 2; x++) {
      float place[2] = {middle[0] + (float)(x * spacing[0] / SAMPLES),
                        middle[1] + (float)(y * spacing[1] / SAMPLES)};
      vec3 point, normal;
      map->to_world(map->context, place, point, normal);
      bool inside = image->data && is_dark(image, map, place);
      for (int i = 0; !inside && i < simulation->object_count; i++)
        inside =
            !simulation->objects[i]->is_room && is_inside(simulation->objects[i], point, normal);
      solid += inside;
    }
  return (float)solid / (SAMPLES * SAMPLES);
}

bool obstacles_cover(const struct simulation *simulation, const struct obstacle_map *map,
                     const struct fluid_grid *grid, uint8_t **cover, struct error *error) {
  const struct fluid_params *params = simulation->params;
  struct pixels image = {0};
  *cover = NULL;
  for (int i = 0; i < params->obstacles.count; i++)
    if (params->obstacles.value[i][2] <= 0)
      return REFUSE(error, ERROR_BAD_VALUE,
                    "obstacles: disc %d is [x, y, radius], and its radius must be above 0", i + 1);
  if (!map->objects_only && params->obstacle_image[0] &&
      !image_read(params->obstacle_image, 2, IMAGE_SIDE_LIMIT, &image, error))
    return REFUSE_IN(error, "obstacle_image");
  bool sampled = image.data, has_discs = !map->objects_only && params->obstacles.count;
  for (int i = 0; i < simulation->object_count; i++)
    sampled |= !simulation->objects[i]->is_room;
  if (!sampled && !has_discs)
    return true;
  *cover = allocate((size_t)grid->columns, (size_t)grid->rows);
  for (int y = 0; y < grid->rows && !progress_cancelled(simulation->progress); y++) {
    progress_report(simulation->progress, "finding obstacles, row %d of %d", y, grid->rows);
    for (int x = 0; x < grid->columns; x++) {
      float place[2] = {(float)(map->grid_corner[0] + (x + 0.5) * grid->spacing[0]),
                        (float)(map->grid_corner[1] + (y + 0.5) * grid->spacing[1])};
      float share = has_discs ? disc_cover(&params->obstacles, map, place, grid) : 0;
      if (sampled)
        share = fmaxf(share, sampled_cover(simulation, map, &image, place, grid->spacing));
      (*cover)[y * grid->columns + x] = (uint8_t)lroundf(255 * share);
    }
  }
  free(image.data);
  return true;
}
