#include "sim/shapes/shape.h"

struct plane_params {
  int segments;
};

#define PARAMS_STRUCT struct plane_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "16", 1, 1400, "", "Cells along the longer side",
     .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct plane_params *params = request->params;
  float width, depth;
  shape_flat_size(request, &width, &depth);
  float cell = fmaxf(width, depth) / (float)params->segments;
  shape_add_grid(mesh, (vec3){-width / 2, 0, -depth / 2}, (vec3){width, 0, 0}, (vec3){0, 0, depth},
                 (uint32_t)fmaxf(roundf(width / cell), 1),
                 (uint32_t)fmaxf(roundf(depth / cell), 1));
  return true;
}

const struct shape_type plane_shape = {"plane", "A level rectangle that faces up",
                                       PARAM_TABLE(rows), build};
