#include "sim/shapes/timber.h"

struct fence_params {
  int posts, rails;
  double margin;
};

#define PARAMS_STRUCT struct fence_params
static const struct param rows[] = {
    {PARAM(posts), PARAM_INTEGER, "5", 2, 1000, "", "Uprights, each as wide as the fence is thick",
     .rebuild = true},
    {PARAM(rails), PARAM_INTEGER, "2", 1, 100, "", "Bars from end to end", .rebuild = true},
    {PARAM(margin), PARAM_NUMBER, "0.25", 0, 0.45, "",
     "Share of the height that is free above and below the rails; 0 makes a frame",
     .rebuild = true},
};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct fence_params *params = request->params;
  uint64_t random = request->seed;
  vec3 size;
  param_vector_to_floats(&request->size, size);
  float post = fminf(size[2], 0.5f * size[0] / (float)params->posts);
  float rail = fminf(post, 0.5f * size[1] / (float)params->rails);
  float end = (size[0] - post) / 2, top = size[1] / 2;
  for (int i = 0; i < params->posts; i++) {
    float x = end * (2 * (float)i / (float)(params->posts - 1) - 1);
    timber_add(mesh, (struct timber){{x, -top, 0}, {x, top, 0}, post, post}, &random);
  }
  float highest = (top - rail / 2) * (1 - 2 * (float)params->margin);
  for (int i = 0; i < params->rails; i++) {
    float y = i ? highest * (1 - 2 * (float)i / (float)(params->rails - 1)) : highest;
    timber_add(mesh, (struct timber){{-end, y, 0}, {end, y, 0}, 0.7f * post, rail}, &random);
  }
  return true;
}

const struct shape_type fence_shape = {"fence", "Posts and rails along X", PARAM_TABLE(rows),
                                       build};
