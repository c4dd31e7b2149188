// Adds up the products, in a fixed order, and chooses the step of conjugate gradients.
#include "fluid/pressure/pace.glsl"

#define LANES 16u
layout(local_size_x = LANES) in;
layout(std430, binding = 0) readonly buffer Parts { vec4 parts[]; };

uniform uint part_count;

shared vec3 lane_sums[LANES];

void main() {
  vec3 sums = vec3(0.0);
  for (uint i = gl_LocalInvocationIndex; i < part_count; i += LANES) sums += parts[i].xyz;
  lane_sums[gl_LocalInvocationIndex] = sums;
  memoryBarrierShared();
  barrier();
  if (gl_LocalInvocationIndex != 0u) return;
  for (uint i = 1u; i < LANES; i++) sums += lane_sums[i];
  float kept = first || pace.energy <= 0.0 ? 0.0 : -sums.z / pace.energy;
  float energy = sums.y + kept * sums.z;
  if (first) pace.first_energy = energy;
  // Past this point the sums are rounding errors, and following them would undo the work.
  bool useful = energy > max(max(1e-3 * sums.y, 1e-10 * pace.first_energy), 1e-30);
  pace.kept = useful ? kept : 0.0;
  pace.distance = useful ? clamp(sums.x / energy, 0.0, 4.0) : 0.0;
  pace.energy = useful ? energy : 0.0;
}
