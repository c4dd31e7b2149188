#include "sim/shapes/shape.h"

struct sculpture_params {
  int segments, lobes;
  double depth, twist;
};

#define PARAMS_STRUCT struct sculpture_params
static const struct param rows[] = {
    {PARAM(segments), PARAM_INTEGER, "300", 20, 2000, "", "Edges round the waist", .rebuild = true},
    {PARAM(lobes), PARAM_INTEGER, "9", 2, 12, "", "Ridges that wind round it", .rebuild = true},
    {PARAM(depth), PARAM_NUMBER, "0.085", 0, 0.5, "", "How far the ridges stand out",
     .rebuild = true},
    {PARAM(twist), PARAM_NUMBER, "170", -720, 720, "°", "How far they turn from foot to tip",
     .rebuild = true},
};

// From 1 on a rounded crest to about -1 in the hollow flute between two.
static double flute(double phase) {
  return 1.6 - 2.5 * hypot(sin(phase / 2), 0.24);
}

// A sphere drawn out into a flame, with ridges that fade towards both ends.
static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct sculpture_params *params = request->params;
  shape_add_geodesic(mesh, (uint32_t)params->segments / 5);
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    float *p = mesh->positions[v];
    double height = p[1], waist = hypotf(p[0], p[2]);
    double angle = atan2f(p[0], p[2]) - height * params->twist * M_PI / 360;
    double ridge = 1 + params->depth * waist * flute(params->lobes * angle);
    double taper = 0.55 * (1 - 0.3 * height - 0.42 * height * height);
    p[0] = (float)(p[0] * ridge * taper + 0.17 * pow(height, 3) - 0.06 * height);
    p[2] = (float)(p[2] * ridge * taper);
  }
  mesh_fit(mesh, (float)request->size.value[request->size.count > 1]);
  return true;
}

const struct shape_type sculpture_shape = {
    "sculpture", "A fluted, twisted flame; the size is its height", PARAM_TABLE(rows), build};
