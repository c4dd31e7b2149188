// Simplex noise in three dimensions, after Perlin.
#ifndef NOISE_GLSL
#define NOISE_GLSL

#include "lib/random.glsl"

// From about -1 to 1, with features about 1 wide. It repeats every 768 along each axis, so an
// offset that grows for ever can be reduced without a seam.
float simplex_noise(vec3 place, uint seed) {
  vec3 cell = floor(place + dot(place, vec3(1.0 / 3.0)));
  vec3 inside = place - cell + dot(cell, vec3(1.0 / 6.0));
  // The way from the cell's first corner to its last takes the longest axis first.
  vec3 rank = vec3(inside.x >= inside.y, inside.y >= inside.z, inside.z > inside.x);
  rank += 1.0 - rank.zxy;
  float sum = 0.0;
  for (int k = 0; k < 4; k++) {
    vec3 corner = step(2.5 - float(k), rank);
    vec3 offset = inside - corner + float(k) / 6.0;
    uvec3 key = uvec3(ivec3(cell + corner) & 255);
    uint bits = hash(hash(key.x | key.y << 8u | key.z << 16u) ^ seed);
    vec3 slope = vec3(uvec3(bits, bits >> 10u, bits >> 20u) & 1023u) - 511.5;
    float weight = max(0.5 - dot(offset, offset), 0.0);
    weight *= weight;
    sum += weight * weight * dot(normalize(slope), offset);
  }
  return 107.0 * sum;
}

#endif
