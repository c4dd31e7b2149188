// Counts the cells that one shadow map shows.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(binding = 0) uniform sampler2D depths;
layout(rgba32f, binding = 0) readonly uniform image2D places; // and the space above
layout(rgba32f, binding = 1) readonly uniform image2D normals;
layout(std430, binding = 0) buffer Sums { float sums[]; };

uniform vec3 corner;
uniform vec2 slant, heights, last_texel;
uniform float texel;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec4 place = imageLoad(places, list_texel(i));
  vec3 normal = imageLoad(normals, list_texel(i)).xyz, offset = place.xyz - corner;
  vec2 at = (offset.xz - slant * offset.y) / texel, nearest = clamp(floor(at), vec2(0.0), last_texel);
  float highest = mix(heights.x, heights.y, texelFetch(depths, ivec2(nearest), 0).x);
  // The cell's own plane, where the texel's ray meets it, must not hide the cell.
  float facing = normal.y + dot(normal.xz, slant);
  float rise = -dot(normal.xz, nearest + 0.5 - at) * texel / max(facing, 1e-3);
  float slack = max(rise, 0.0) + texel * (0.25 + 0.05 / max(facing, 0.01)) + 1e-6 * (heights.x - heights.y);
  if (facing > 0.0 && highest - place.y <= min(slack, 0.5 * place.w)) sums[i] += 1.0;
}
