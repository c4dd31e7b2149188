#include "sim/geometry/room_place.h"
#include "sim/params/formula.h"
#include "sim/shapes/shape.h"

#include <string.h>

#define HIGHEST 1e6

struct plane_params {
  int segments;
  param_text height;
};

#define PARAMS_STRUCT struct plane_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "16", 1, 1400, "", "Cells along the longer side",
     .rebuild = true},
    {PARAM(height), PARAM_TEXT, NULL, 0, 0, "m",
     "A formula in x and z that lifts it, such as 0.1 * sin(6 * x)", .rebuild = true},
};

static bool lift(struct mesh *mesh, const param_text text, const struct shape_request *request,
                 struct error *error) {
  struct formula formula;
  if (!formula_parse(&formula, text, (const char *[]){"x", "z", "r", "beyond", NULL}, error))
    return false;
  bool measures_room = request->room && strstr(text, "beyond");
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    float *p = mesh->positions[v];
    double beyond = measures_room ? fmax(-room_depth(request->room, p[0], p[2]), 0) : 0;
    double height = formula_value(
        &formula, (double[]){p[0], p[2], hypot((double)p[0], (double)p[2]), beyond}, request->seed);
    if (isnan(height))
      return REFUSE(error, ERROR_BAD_VALUE, "it has no value at x = %g, z = %g", p[0], p[2]);
    if (fabs(height) > HIGHEST)
      return REFUSE(error, ERROR_BAD_VALUE, "it passes %.0f m at x = %g, z = %g", HIGHEST, p[0],
                    p[2]);
    p[1] = (float)height;
  }
  return true;
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct plane_params *params = request->params;
  float width, depth;
  shape_flat_size(request, &width, &depth);
  float cell = fmaxf(width, depth) / (float)params->segments;
  shape_add_grid(mesh, (vec3){-width / 2, 0, -depth / 2}, (vec3){width, 0, 0}, (vec3){0, 0, depth},
                 (uint32_t)fmaxf(roundf(width / cell), 1),
                 (uint32_t)fmaxf(roundf(depth / cell), 1));
  return !params->height[0] || lift(mesh, params->height, request, error) ||
         REFUSE_IN(error, "height");
}

const struct shape_type plane_shape = {
    "plane", "A rectangle that faces up, level or lifted by a formula", PARAM_TABLE(rows), build};
