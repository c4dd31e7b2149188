// Carries the curl along the flow and adds that of the pushes. The nodes get it as circulation.
#include "fluid/room/chart.glsl"
#include "fluid/cubic.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 3) readonly uniform image2D paths;
layout(r32f, binding = 4) writeonly uniform image2D loads;

uniform float kept, spread, curl_limit;

DEFINE_CUBIC(curl_at, float, flow, y)

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  Traits own = traits_of(cell);
  if (own.node < 0) return;
  ivec4 near = around(cell, cells - 1);
  vec2 push = imageLoad(pushes, cell).xy;
  float circulation = push.x + imageLoad(pushes, ivec2(near.y, cell.y)).y -
                      imageLoad(pushes, ivec2(cell.x, near.w)).x - push.y;
  float curl = curl_at(vec2(cell) - imageLoad(paths, cell).xy, cells - 1, vec2(min(spread * own.density, 0.2)));
  curl = clamp(kept * (curl + circulation * own.density), -curl_limit, curl_limit);
  imageStore(loads, list_texel(uint(own.node)), vec4(curl * own.area * own.openness));
}
