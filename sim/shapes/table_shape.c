#include "sim/shapes/timber.h"

struct table_params {
  double thickness;
};

#define PARAMS_STRUCT struct table_params
static const struct param rows[] = {
    {PARAM(thickness), PARAM_NUMBER, "0.08", 0.005, 0.3, "",
     "Thickness of the top against the height", .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  uint64_t random = request->seed;
  vec3 half;
  param_vector_to_floats(&request->size, half);
  glm_vec3_scale(half, 0.5f, half);
  float top = 2 * half[1] * (float)((const struct table_params *)request->params)->thickness;
  float leg = fminf(1.3f * top, 0.4f * fminf(half[0], half[2])), y = half[1] - top / 2;
  float x = 0.85f * half[0] - leg / 2, z = 0.85f * half[2] - leg / 2, rail = -0.2f * half[1];
  timber_add(mesh, (struct timber){{-half[0], y, 0}, {half[0], y, 0}, 2 * half[2], top}, &random);
  timber_add(mesh, (struct timber){{-x, rail, 0}, {x, rail, 0}, 0.6f * leg, 0.8f * top}, &random);
  for (int i = 0; i < 4; i++) {
    float u = i % 2 ? x : -x, v = i / 2 ? z : -z;
    timber_add(mesh, (struct timber){{u, -half[1], v}, {u, y, v}, leg, leg}, &random);
    if (i < 2)
      timber_add(mesh, (struct timber){{u, rail, -z}, {u, rail, z}, 0.7f * leg, top}, &random);
  }
  return true;
}

const struct shape_type table_shape = {"table", "A table or a bench on four legs",
                                       PARAM_TABLE(rows), build};
