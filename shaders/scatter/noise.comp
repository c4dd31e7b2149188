// Octaves of noise at the middles of a grid's cells.
#include "lib/invocation.glsl"
#include "lib/noise.glsl"

layout(std430, binding = 0) writeonly buffer Values { float values[]; };

uniform uvec3 size;
uniform vec3 cell, origin; // in features of the noise
uniform uint octaves, seed;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec3 place = origin + cell * (vec3(i % size.x, i / size.x % size.y, i / (size.x * size.y)) + 0.5);
  float sum = 0.0;
  for (uint octave = 0u; octave < octaves; octave++) {
    float scale = float(1u << octave);
    sum += simplex_noise(place * scale, seed + octave) / scale;
  }
  values[i] = sum;
}
