// The cells of one chart of a room: see sim/fluid/room_solver.h.
#include "fluid/grid.glsl"

layout(rgba32f, binding = 0) readonly uniform image2D traits;
layout(rg32f, binding = 1) uniform image2D flow; // stream function and curl
// What is to be added to the velocity along a cell's bottom and left sides, times their length.
layout(rg32f, binding = 2) uniform image2D pushes;
layout(binding = 1) uniform sampler2D corners; // their points in the room

struct Traits {
  int node;       // or -1
  float area;     // that the node stands for
  float density;  // cells to a square metre; 0 where nothing moves
  float openness; // 0 where there is no fluid
};

Traits traits_of(ivec2 cell) {
  vec4 values = imageLoad(traits, cell);
  return Traits(int(values.x), values.y, values.z, values.w);
}

vec3 corner_at(ivec2 corner) {
  return texelFetch(corners, corner, 0).xyz;
}
