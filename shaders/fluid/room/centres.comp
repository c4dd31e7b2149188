// The velocity at the cells' centres.
#include "fluid/room/chart.glsl"

layout(std430, binding = 0) writeonly buffer Centres { vec2 centres[]; };

void main() {
  ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(cell, cells))) return;
  ivec4 near = around(cell, cells - 1);
  vec4 streams = BESIDE(flow, cell, near, x);
  centres[cell.y * cells.x + cell.x] =
      0.5 * sqrt(traits_of(cell).density) * vec2(streams.w - streams.z, streams.x - streams.y);
}
