// Fingers in the air pour. Their particles come from all over the liquid, so its amount never changes.
#include "lib/invocation.glsl"
#include "lib/random.glsl"
#include "particles/cells.glsl"
#include "particles/pointers.glsl"
#include "sph/shore.glsl"

layout(std430, binding = 0) writeonly buffer Particles { Particle particles[]; };

uniform uint first, particle_count, stream_width;
uniform float spacing, speed;
uniform float fallen; // by the newest row, in spacings
uniform vec2 tank_size;

// Neighbours in number start side by side, so they are taken in strides. No two indices give one number.
uint number_of(uint index) {
  const uint STRIDE = 61u;
  uint whole = particle_count / STRIDE * STRIDE;
  return index < whole ? index % (whole / STRIDE) * STRIDE + index / (whole / STRIDE) : index;
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint finger = i % uint(pointer_count), own = i / uint(pointer_count);
  vec4 origin = pointers[3u * finger];
  if (pointers[3u * finger + 1u].w <= 0.0 || !is_in_the_air(origin)) return;
  uint number = number_of((first + i) % particle_count), random = number;
  vec2 offset = vec2(float(own % stream_width) - 0.5 * float(stream_width - 1u), -fallen - float(own / stream_width));
  vec2 place = origin.xy + spacing * (0.95 * offset + 0.1 * vec2(random_unit(random), -random_unit(random)));
  vec2 thrown = 0.3 * clamp(pointers[3u * finger + 2u].xy, -3.0 * speed, 3.0 * speed);
  particles[number] = Particle(vec4(mod(place.x, tank_size.x), clamp(place.y, 0.0, tank_size.y), 0.0, 0.0),
                               vec4(thrown.x, min(thrown.y, 0.0) - speed, 0.0, 0.0));
}
