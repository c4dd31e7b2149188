// Copies the dye to where its channel is read from. `cells` are the dye's own.
#include "fluid/grid.glsl"

layout(rgba32f, binding = 0) readonly uniform image2D dye;
layout(std430, binding = 0) writeonly buffer Values { vec4 values[]; };

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, cells))) return;
  values[texel.y * cells.x + texel.x] = imageLoad(dye, texel);
}
