#include "protocol/support/memory.h"
#include "sim/shapes/sizing.h"
#include "sim/shapes/sweep.h"

struct cylinder_params {
  int sides, segments;
  double top;
  bool caps;
};

#define PARAMS_STRUCT struct cylinder_params
static const struct param rows[] = {
    {PARAM(sides), PARAM_INTEGER, "48", 3, 1000, "", "Edges round it", .rebuild = true},
    {PARAM(segments), PARAM_INTEGER, "1", 1, 1000, "", "Cells from foot to top", .rebuild = true},
    {PARAM(top), PARAM_NUMBER, "1", 0, 4, "", "Width of the top against the foot; 0 makes a cone",
     .rebuild = true},
    {PARAM(caps), PARAM_SWITCH, "true", 0, 0, "", "Whether its ends are closed", .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct cylinder_params *params = request->params;
  uint32_t count = (uint32_t)params->segments + 1;
  struct spine_point *points = allocate(count, sizeof *points);
  for (uint32_t i = 0; i < count; i++) {
    double up = (double)i / params->segments;
    points[i] = (struct spine_point){
        {0, up - 0.5, 0}, (1 - up + up * params->top) / fmax(params->top, 1) / 2, {1, 1, 1}};
  }
  sweep_add(mesh, &(struct sweep){points, count, (uint32_t)params->sides, .capped = params->caps});
  free(points);
  vec3 size;
  param_vector_to_floats(&request->size, size);
  shape_stretch(mesh, size);
  mesh->has_uv = true;
  return true;
}

const struct shape_type cylinder_shape = {
    "cylinder", "An upright cylinder or cone; the size is its [diameter, height]",
    PARAM_TABLE(rows), build};
