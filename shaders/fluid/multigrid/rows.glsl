// A sparse matrix, the values that it works on, and where the results go.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

// A row's first entry and its end, the sum of the row, and the weight of a sweep.
layout(rgba32f, binding = 0) readonly uniform image2D rows;
layout(rg32f, binding = 1) readonly uniform image2D entries; // column and value
layout(r32f, binding = 2) readonly uniform image2D values;
layout(r32f, binding = 3) uniform image2D results;

// The row times the values less `base`.
float product(vec4 row, float base) {
  float sum = 0.0;
  for (uint k = uint(row.x); k < uint(row.y); k++) {
    vec2 entry = imageLoad(entries, list_texel(k)).xy;
    sum += entry.y * (imageLoad(values, list_texel(uint(entry.x))).x - base);
  }
  return sum;
}
