// Puts the waves on the resting shape, for their channel.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 0) readonly uniform image2D states;
layout(std430, binding = 0) writeonly buffer Heights { float heights[]; };
layout(std430, binding = 1) readonly buffer Dents { float dents[]; };

void main() {
  uint i = invocation();
  if (i < invocation_count) heights[i] = dents[i] + imageLoad(states, list_texel(i)).x;
}
