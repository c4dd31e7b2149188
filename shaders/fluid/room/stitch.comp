// Fills the margin of one chart's dye from the chart that is joined on there.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(rgba32f, binding = 0) writeonly uniform image2D dye;
layout(rgba32f, binding = 1) readonly uniform image2D stitches; // a texel, and its place in the other
layout(binding = 0) uniform sampler2D other;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec4 stitch = imageLoad(stitches, list_texel(i));
  imageStore(dye, ivec2(stitch.xy), textureLod(other, stitch.zw, 0.0));
}
