#include "sim/geometry/terrain_fractal.h"
#include "sim/shapes/shape.h"

struct terrain_params {
  int resolution, segments, variant;
  double relief, hills, ruggedness, erosion, valley, span;
};

#define PARAMS_STRUCT struct terrain_params
static const struct param rows[] = {
    {PARAM(resolution), PARAM_INTEGER, "257", 3, 4097, "", "Heights along the longer side",
     .rebuild = true},
    {PARAM(segments), PARAM_INTEGER, "128", 1, 1024, "",
     "Cells of the mesh along the longer side, if there are heights enough", .rebuild = true},
    {PARAM(relief), PARAM_NUMBER, "0.15", 0, 1, "",
     "Height over the longer side, unless the size is [x, y, z]", .rebuild = true},
    {PARAM(hills), PARAM_NUMBER, "3", 0.5, 32, "", "Large hills along the longer side",
     .rebuild = true},
    {PARAM(ruggedness), PARAM_NUMBER, "0.45", 0, 0.8, "",
     "Height of each octave of detail over the one before", .rebuild = true},
    {PARAM(erosion), PARAM_NUMBER, "0.5", 0, 1, "",
     "0 is rolling hills, 1 is ridges and valleys cut by rivers", .rebuild = true},
    {PARAM(valley), PARAM_NUMBER, "0", 0, 0.8, "",
     "Width of a level floor in the middle, over the longer side", .rebuild = true},
    {PARAM(span), PARAM_NUMBER, "0", 0, 1e6, "m",
     "Length of land that the longer side stands for; 0 is its size", .rebuild = true},
    {PARAM(variant), PARAM_INTEGER, "0", 0, 9999, "", "Another number gives other land",
     .rebuild = true},
};

static void build_terrain(const struct shape_request *request, struct terrain *terrain) {
  const struct terrain_params *params = request->params;
  float width, depth;
  shape_flat_size(request, &width, &depth);
  double longer = fmaxf(width, depth), cell = longer / (params->resolution - 1);
  double height = request->size.count == 3 ? request->size.value[1] : params->relief * longer;
  double scale = params->span > 0 ? longer / fmax(params->span, 1e-3) : 1;
  struct fractal_land land = {params->hills, params->ruggedness, params->erosion,
                              params->valley < 1e-3 ? 0 : params->valley,
                              request->seed + 1000 * (uint64_t)params->variant};
  struct height_field field = terrain_generate(&land, (uint32_t)fmax(round(width / cell), 1) + 1,
                                               (uint32_t)fmax(round(depth / cell), 1) + 1);
  field.cell[0] = width / scale / (field.columns - 1);
  field.cell[1] = depth / scale / (field.rows - 1);
  for (size_t i = 0; i < height_field_count(&field); i++)
    field.heights[i] *= (float)(height / scale);
  *terrain =
      (struct terrain){field, {scale, scale, scale}, -height / 2, (uint32_t)params->segments};
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  struct terrain terrain;
  build_terrain(request, &terrain);
  terrain_to_mesh(&terrain, mesh);
  height_field_free(&terrain.field);
  return true;
}

const struct shape_type terrain_shape = {"terrain", "Fractal hills or mountains", PARAM_TABLE(rows),
                                         build, build_terrain};
