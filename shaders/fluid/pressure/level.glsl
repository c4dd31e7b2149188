// One grid of the pressure solve. In each cell, Σ face · (own − neighbour) should equal the inflow.
// Inflows are kept divided by the sum of the faces, as `loads`, which is how a sweep wants them.
#include "fluid/grid.glsl"

layout(rgba32f, binding = 0) readonly uniform image2D faces; // left, right, bottom, top
layout(r32f, binding = 1) uniform image2D loads;
layout(r32f, binding = 2) readonly uniform image2D guesses;
layout(r32f, binding = 3) writeonly uniform image2D results;

// Two Jacobi sweeps with these Chebyshev weights cut rough errors by 4.5 times.
const float FIRST_WEIGHT = 0.5617, SECOND_WEIGHT = 1.3895;

float over_sum(float value, vec4 open) {
  return sum_of(open) > 0.0 ? value / sum_of(open) : 0.0;
}

float swept(float own, vec4 beside, float load, vec4 open, float weight) {
  return own + weight * (load + over_sum(dot(open, beside - own), open));
}

float outflow_of_guess(ivec2 cell, vec4 open) {
  ivec4 near = around(cell, cells - 1);
  return dot(open, imageLoad(guesses, cell).x - BESIDE(guesses, cell, near, x));
}
