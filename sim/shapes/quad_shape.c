#include "sim/shapes/shape.h"

enum quad_facing { FACING_FRONT, FACING_UP };
static const char *const facings[] = {"front", "up", NULL};

struct quad_params {
  int facing;
};

#define PARAMS_STRUCT struct quad_params
static const struct param rows[] = {
    {PARAM(facing), PARAM_CHOICE, "front", 0, 0, "", "Whether it stands facing +Z or lies level",
     .rebuild = true, .choices = facings},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  float width, depth, height = (float)request->size.value[1];
  shape_flat_size(request, &width, &depth);
  bool level = ((const struct quad_params *)request->params)->facing == FACING_UP;
  vec3 down = {0, level ? 0 : -height, level ? depth : 0};
  shape_add_grid(mesh, (vec3){-width / 2, -down[1] / 2, -down[2] / 2}, (vec3){width, 0, 0}, down, 1,
                 1);
  return true;
}

const struct shape_type quad_shape = {"quad", "Two triangles; the size is their [width, height]",
                                      PARAM_TABLE(rows), build};
