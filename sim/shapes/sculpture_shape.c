#include "sim/shapes/shape.h"

struct sculpture_params {
  int segments, lobes;
  double depth, twist;
};

#define PARAMS_STRUCT struct sculpture_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "300", 20, 2000, "", "Edges round the waist", .rebuild = true},
    {PARAM(lobes), PARAM_INTEGER, "5", 2, 12, "", "Ridges that wind round it", .rebuild = true},
    {PARAM(depth), PARAM_NUMBER, "0.065", 0, 0.5, "", "How far the ridges stand out",
     .rebuild = true},
    {PARAM(twist), PARAM_NUMBER, "130", -720, 720, "°", "How far they turn from foot to tip",
     .rebuild = true},
};

// A sphere drawn out into a seed, with ridges that fade towards both ends.
static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct sculpture_params *params = request->params;
  shape_add_geodesic(mesh, (uint32_t)params->segments / 5);
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    float *p = mesh->positions[v];
    double height = p[1], waist = hypotf(p[0], p[2]);
    double angle = atan2f(p[0], p[2]) - height * params->twist * M_PI / 360;
    double ridge = 1 + params->depth * waist * cos(params->lobes * angle);
    double taper = 0.74 * (1 - 0.3 * height - 0.1 * height * height);
    p[0] = (float)(p[0] * ridge * taper + 0.1 * height * height * height);
    p[2] = (float)(p[2] * ridge * taper);
  }
  mesh_fit(mesh, (float)request->size.value[request->size.count > 1]);
  return true;
}

const struct shape_type sculpture_shape = {
    "sculpture", "A smooth, twisted seed; the size is its height", PARAM_TABLE(rows), build};
