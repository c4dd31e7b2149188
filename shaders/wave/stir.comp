// Adds the change in a picture's brightness to the heights.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 0) uniform image2D states;
layout(r32f, binding = 1) readonly uniform image2D present;
layout(r32f, binding = 2) uniform image2D former;

uniform float height;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(i);
  float now = imageLoad(present, texel).x, change = now - imageLoad(former, texel).x;
  imageStore(states, texel, imageLoad(states, texel) + vec4(height * change, 0.0, 0.0, 0.0));
  imageStore(former, texel, vec4(now));
}
