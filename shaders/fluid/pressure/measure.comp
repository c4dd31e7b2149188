// The products that conjugate gradients need of the V-cycle's answer, summed over part of a column.
#include "fluid/pressure/level.glsl"

layout(rgba32f, binding = 4) readonly uniform image2D searches;
layout(std430, binding = 0) writeonly buffer Parts { vec4 parts[]; };

uniform int strip; // rows for each invocation

void main() {
  ivec2 part = ivec2(gl_GlobalInvocationID.xy);
  if (part.x >= cells.x || part.y * strip >= cells.y) return;
  vec3 sums = vec3(0.0);
  for (ivec2 cell = ivec2(part.x, part.y * strip); cell.y < min((part.y + 1) * strip, cells.y); cell.y++) {
    ivec4 near = around(cell, cells - 1);
    vec4 open = imageLoad(faces, cell);
    float own = imageLoad(guesses, cell).x;
    vec4 drops = own - BESIDE(guesses, cell, near, x);
    sums += vec3(own * imageLoad(loads, cell).x * sum_of(open), 0.5 * dot(open, drops * drops),
                 own * imageLoad(searches, cell).z);
  }
  parts[part.y * cells.x + part.x] = vec4(sums, 0.0);
}
