// A stroke in the room, on one of its charts.
#include "fluid/room/chart.glsl"
#include "fluid/stroke.glsl"

layout(rgba32f, binding = 3) readonly uniform image2D normals; // and the cell's openness

// The far side of a thin wall is near, but out of reach.
float facing(vec3 own_normal) {
  return smoothstep(-0.95, -0.75, dot(own_normal, normal));
}
