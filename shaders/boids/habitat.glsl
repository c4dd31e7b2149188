// What steers boids and predators alike: walls, the clearing and obstacles.
#include "boids/obstacles.glsl"

uniform vec3 centre, half_bounds;
uniform float wall_weight, clearing, obstacle_radius, obstacle_weight;

// Level, from the box's upright axis, and the distance from that axis.
vec4 outwards(vec3 position) {
  vec3 offset = (position - centre) * vec3(1.0, 0.0, 1.0);
  float apart = length(offset);
  return vec4(offset / max(apart, 1e-9), apart);
}

vec3 habitat_force(vec3 position, vec4 obstacle) {
  vec3 offset = position - centre;
  vec4 outward = outwards(position);
  vec3 walls = -sign(offset) * vec3(greaterThan(abs(offset), half_bounds));
  float alarm = clamp(1.0 - obstacle.w / obstacle_radius, 0.0, 1.0);
  return wall_weight * (walls + outward.xyz * float(outward.w < clearing)) + obstacle_weight * alarm * obstacle.xyz;
}

// Whatever the forces are, nothing swims on into an obstacle.
vec3 slide_along(vec4 obstacle, vec3 velocity, float seconds) {
  float surplus = -dot(velocity, obstacle.xyz) - max(obstacle.w - 0.1 * obstacle_radius, 0.0) / seconds;
  return velocity + obstacle.xyz * max(surplus, 0.0);
}
