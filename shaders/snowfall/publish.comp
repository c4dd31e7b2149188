// Puts the depths, in metres, at their places in the atlas.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(r32ui, binding = 0) readonly uniform uimage2D depths;
layout(r32ui, binding = 1) readonly uniform uimage2D places;
layout(std430, binding = 0) writeonly buffer Atlas { float atlas[]; };

uniform float unit;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  atlas[imageLoad(places, list_texel(i)).x] = unit * float(imageLoad(depths, list_texel(i)).x);
}
