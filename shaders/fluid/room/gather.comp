// Gives each cell, in the margins too, its stream function and curl from the nodes.
#include "fluid/room/chart.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 3) readonly uniform image2D ranges;    // a cell's first source, and their end
layout(rgba32f, binding = 4) readonly uniform image2D sources; // node, weight, weight over its area
layout(r32f, binding = 5) readonly uniform image2D streams;
layout(r32f, binding = 6) readonly uniform image2D loads;

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  vec2 range = imageLoad(ranges, cell).xy, sum = vec2(0.0);
  for (uint k = uint(range.x); k < uint(range.y); k++) {
    vec3 source = imageLoad(sources, list_texel(k)).xyz;
    ivec2 node = list_texel(uint(source.x));
    sum += source.yz * vec2(imageLoad(streams, node).x, imageLoad(loads, node).x);
  }
  imageStore(flow, cell, vec4(sum, 0.0, 0.0));
}
