// Shares each particle between the two columns beside it, in whole numbers.
#include "lib/invocation.glsl"
#include "particles/cells.glsl"
#include "sph/shore.glsl"

layout(std430, binding = 0) readonly buffer Particles { Particle particles[]; };
layout(std430, binding = 1) buffer Tallies { uint tallies[]; };

uniform float falling_speed;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  // What is still on its way down has not raised the level yet.
  if (particles[i].velocity.y < -falling_speed) return;
  float at = clamp(particles[i].position.x * columns_a_metre, 0.0, float(columns));
  uint share = uint(256.0 * fract(at));
  atomicAdd(tallies[column_at(int(at))], 256u - share);
  atomicAdd(tallies[column_at(int(at) + 1)], share);
}
