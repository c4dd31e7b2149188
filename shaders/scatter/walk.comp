// Moves each Metropolis chain on from one of its points, and stores where it ends as another.
#include "lib/invocation.glsl"
#include "lib/random.glsl"

layout(r32f, binding = 0) readonly uniform image3D densities;
layout(std430, binding = 0) buffer Shares { vec4 shares[]; }; // places in the box, from 0 to 1
layout(std430, binding = 1) writeonly buffer Points { vec4 points[]; };

uniform uint first_read, first_written, moves, seed;
uniform mat3 spread; // turns three standard normal numbers into a step
uniform float threshold;
uniform vec3 box_low, box_size;

float along_x(ivec3 low, ivec3 high, int y, int z, float share) {
  return mix(imageLoad(densities, ivec3(low.x, y, z)).x, imageLoad(densities, ivec3(high.x, y, z)).x, share);
}

// By hand, as a GPU's own filter has only 8 bits of weight.
float density(vec3 share) {
  ivec3 size = imageSize(densities);
  vec3 at = clamp(share * vec3(size) - 0.5, vec3(0.0), vec3(size - 1));
  ivec3 low = ivec3(at), high = min(low + 1, size - 1);
  vec3 t = at - vec3(low);
  return mix(mix(along_x(low, high, low.y, low.z, t.x), along_x(low, high, high.y, low.z, t.x), t.y),
             mix(along_x(low, high, low.y, high.z, t.x), along_x(low, high, high.y, high.z, t.x), t.y), t.z);
}

vec2 normal_pair(inout uint random) {
  float radius = sqrt(max(-2.0 * log(1.0 - random_unit(random)), 0.0));
  float angle = 6.2831853 * random_unit(random) - 3.14159265;
  return radius * vec2(cos(angle), sin(angle));
}

void main() {
  uint chain = invocation();
  if (chain >= invocation_count) return;
  uint random = hash(chain) ^ seed;
  vec3 place = shares[first_read + chain].xyz;
  float here = density(place);
  for (uint move = 0u; move < moves; move++) {
    vec2 level = normal_pair(random);
    vec3 proposal = place + spread * vec3(level, normal_pair(random).x);
    float there = density(proposal), chance = random_unit(random);
    if (proposal == clamp(proposal, 0.0, 1.0) && there > threshold && chance * here < there) {
      place = proposal;
      here = there;
    }
  }
  shares[first_written + chain] = vec4(place, 0.0);
  points[first_written + chain] = vec4(box_low + box_size * place, 0.0);
}
