#include "protocol/support/random.h"
#include "sim/shapes/timber.h"

struct cabin_params {
  int logs;
  double gable;
};

#define PARAMS_STRUCT struct cabin_params
static const struct param rows[] = {
    {PARAM(logs), PARAM_INTEGER, "16", 2, 200, "", "Courses from the ground to the ridge",
     .rebuild = true},
    {PARAM(gable), PARAM_NUMBER, "0.35", 0, 0.9, "", "Share of the height that is above the eaves",
     .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct cabin_params *params = request->params;
  uint64_t random = request->seed;
  vec3 size;
  param_vector_to_floats(&request->size, size);
  float course = size[1] / (float)params->logs, gable = (float)params->gable * size[1];
  float thickness = fminf(1.2f * course, 0.2f * fminf(size[0], size[2]));
  float x = size[0] / 2 - 1.5f * thickness, z = size[2] / 2 - 1.5f * thickness;
  for (int i = 0; i < 2 * params->logs; i++) {
    int level = i / 2;
    float side = i % 2 ? 1.0f : -1.0f, y = ((float)level + 0.6f) * course - size[1] / 2;
    float below_ridge = size[1] / 2 - y + 0.3f * course;
    float end = (float)random_between(&random, 0, 0.4) * thickness;
    float half_x = below_ridge < gable ? size[0] / 2 * below_ridge / gable : size[0] / 2 - end;
    struct timber log = {
        {-half_x, y, side * z}, {half_x, y, side * z}, thickness, 1.2f * course, true};
    timber_add(mesh, log, &random);
    // The side walls lie half a course higher, so that the corners lock.
    y += course / 2;
    glm_vec3_copy((vec3){side * x, y, end - size[2] / 2}, log.from);
    glm_vec3_copy((vec3){side * x, y, size[2] / 2 - end}, log.to);
    if (below_ridge >= gable + 0.5f * course && level + 1 < params->logs)
      timber_add(mesh, log, &random);
  }
  return true;
}

const struct shape_type cabin_shape = {"cabin", "Log walls with gables towards ±Z, and no roof",
                                       PARAM_TABLE(rows), build};
