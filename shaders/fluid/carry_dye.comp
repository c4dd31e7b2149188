// Carries the dye along the paths, and lets it spread and fade. `cells` are the dye's own.
#include "fluid/grid.glsl"
#include "fluid/cubic.glsl"

layout(rgba32f, binding = 0) readonly uniform image2D dye;
layout(rgba32f, binding = 1) writeonly uniform image2D next_dye;
layout(binding = 0) uniform sampler2D paths;

uniform vec2 fineness; // texels of dye along a cell of the flow
uniform vec2 path_scale, path_offset, spread;
uniform float kept;

DEFINE_CUBIC(dye_at, vec3, dye, rgb)

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, cells))) return;
  vec2 back = fineness * textureLod(paths, vec2(texel) * path_scale + path_offset, 0.0).xy;
  vec3 color = kept * dye_at(vec2(texel) - back, cells - 1, spread);
  imageStore(next_dye, texel, vec4(clamp(color, 0.0, 1.0), 0.0));
}
