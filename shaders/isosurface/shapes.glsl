// Shapes that melt into one another. Their distance is −blend · log Σ exp(−distance / blend).
// Places are from the middle of the field, which is cut into bricks of 4 × 4 × 4 samples.
layout(local_size_x = 4, local_size_y = 4, local_size_z = 4) in;
layout(rgba32f, binding = 0) readonly uniform image2D balls; // centre and radius
layout(rgba32ui, binding = 1) uniform uimage3D bricks;       // a bit for each ball that matters there

uniform ivec3 samples;
uniform int core;
uniform float spacing, blend, core_radius;

const int SPHERE = 1, BOX = 2, TORUS = 3;

vec3 place_of(vec3 at) {
  return spacing * (at - 0.5 * vec3(samples - 1));
}

float core_distance(vec3 place) {
  vec3 beyond = abs(place) - 0.8 * core_radius;
  float box = length(max(beyond, 0.0)) + min(max(beyond.x, max(beyond.y, beyond.z)), 0.0) - 0.2 * core_radius;
  float torus = length(vec2(length(place.xz) - 0.72 * core_radius, place.y)) - 0.28 * core_radius;
  return core == SPHERE ? length(place) - core_radius : core == BOX ? box : core == TORUS ? torus : 1e6;
}

// For four places at once. The sum is kept relative to the nearest shape, so that it cannot overflow.
struct Blend { vec4 nearest, sum; };

void blend_in(inout Blend blended, vec4 distances) {
  vec4 ratio = exp(-min(abs(distances - blended.nearest) * (1.0 / blend), 40.0));
  blended.sum = mix(blended.sum + ratio, blended.sum * ratio + 1.0, lessThan(distances, blended.nearest));
  blended.nearest = min(blended.nearest, distances);
}

vec4 distance_of(Blend blended) {
  return blended.nearest - blend * log(blended.sum);
}
