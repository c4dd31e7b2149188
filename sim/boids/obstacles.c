#include "sim/boids/obstacles.h"

enum { SIDE = 32, FIELD_TEXELS = SIDE * SIDE * SIDE };

static bool meets_back_face(const struct object *object, vec3 origin, vec3 direction) {
  struct mesh_hit hit;
  if (!bvh_cast(&object->bvh, origin, direction, INFINITY, &hit))
    return false;
  vec3 normal;
  mesh_triangle_cross(&object->mesh, hit.triangle, normal);
  return glm_vec3_dot(normal, direction) > 0;
}

// The way out is stored times the box's size, so that the matrix into the box also turns it back.
static void measure(const struct object *object, vec3 point, vec3 size, float *texel) {
  struct mesh_hit hit;
  texel[3] = glm_vec3_max(size);
  if (!bvh_nearest(&object->bvh, point, INFINITY, &hit))
    return;
  vec3 away, normal;
  glm_vec3_sub(point, hit.point, away);
  glm_vec3_normalize(away);
  mesh_triangle_cross(&object->mesh, hit.triangle, normal);
  // The nearest face alone misleads at a sharp edge, and behind an open sheet.
  bool inside = glm_vec3_dot(away, normal) < 0 && meets_back_face(object, point, away);
  glm_vec3_mul(away, size, texel);
  texel[3] = hit.distance;
  for (int k = 0; inside && k < 4; k++)
    texel[k] = -texel[k];
}

static void fill_field(const struct object *object, float margin, vec3 low, vec3 size,
                       float *texels) {
  mesh_bounds(&object->mesh, low, size);
  glm_vec3_subs(low, margin, low);
  glm_vec3_adds(size, margin, size);
  glm_vec3_sub(size, low, size);
  for (int i = 0; i < FIELD_TEXELS; i++) {
    int texel[3] = {i % SIDE, i / SIDE % SIDE, i / (SIDE * SIDE)};
    vec3 point;
    for (int axis = 0; axis < 3; axis++)
      point[axis] = low[axis] + size[axis] * (float)texel[axis] / (SIDE - 1);
    measure(object, point, size, texels + 4 * (size_t)i);
  }
}

bool obstacles_init(struct obstacles *obstacles, const struct simulation *simulation, float margin,
                    struct error *error) {
  int count = simulation->object_count;
  if (count > OBSTACLE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "it is on %d obstacles, and the limit is %d", count,
                  OBSTACLE_LIMIT);
  int depth = LARGER(SIDE * count, 1);
  float *texels = allocate((size_t)SIDE * SIDE * (size_t)depth, sizeof(float[4]));
  for (int k = 0; k < count && !progress_cancelled(simulation->progress); k++) {
    progress_report(simulation->progress, "measuring %s", simulation->objects[k]->name);
    fill_field(simulation->objects[k], margin, obstacles->lows[k], obstacles->sizes[k],
               texels + (size_t)k * 4 * FIELD_TEXELS);
  }
  glGenTextures(1, &obstacles->texture);
  glBindTexture(GL_TEXTURE_3D, obstacles->texture);
  glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA32F, SIDE, SIDE, depth, 0, GL_RGBA, GL_FLOAT, texels);
  glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  free(texels);
  return true;
}

void obstacles_share(const struct obstacles *obstacles, const struct simulation *simulation,
                     struct kernel *kernel) {
  mat4 to_field[OBSTACLE_LIMIT];
  for (int k = 0; k < simulation->object_count; k++) {
    glm_mat4_copy(simulation->objects[k]->to_local, to_field[k]);
    glm_vec3_sub(to_field[k][3], (float *)obstacles->lows[k], to_field[k][3]);
    for (int column = 0; column < 4; column++)
      glm_vec3_div(to_field[k][column], (float *)obstacles->sizes[k], to_field[k][column]);
  }
  kernel_set(kernel, "obstacle_count", simulation->object_count);
  if (simulation->object_count)
    kernel_set_floats(kernel, "to_field", (const float *)to_field, simulation->object_count);
  glActiveTexture(GL_TEXTURE0);
  glBindTexture(GL_TEXTURE_3D, obstacles->texture);
}
