// Adds half of a tick's touches to the heights.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 0) uniform image2D states;
layout(std430, binding = 0) readonly buffer Lifts { float lifts[]; };

uniform uint first;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(first + i);
  imageStore(states, texel, imageLoad(states, texel) + vec4(0.5 * lifts[first + i], 0.0, 0.0, 0.0));
}
