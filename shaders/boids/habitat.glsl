// What steers boids and predators alike: walls, the clearing and obstacles.
#include "boids/obstacles.glsl"

uniform vec3 centre, half_bounds;
uniform float wall_weight, clearing, obstacle_radius, obstacle_weight;

#ifdef SHELL
#include "boids/shell.glsl"
Shell shell; // about the position that habitat_force() was last given

vec3 walls_push(vec3 position) {
  shell = shell_at(position);
  return shell_push(shell);
}
#else
// Level, from the box's upright axis, and the distance from that axis.
vec4 outwards(vec3 position) {
  vec3 offset = (position - centre) * vec3(1.0, 0.0, 1.0);
  float apart = length(offset);
  return vec4(offset / max(apart, 1e-9), apart);
}

vec3 walls_push(vec3 position) {
  vec3 offset = position - centre;
  vec4 outward = outwards(position);
  vec3 walls = -sign(offset) * vec3(greaterThan(abs(offset), half_bounds));
  return walls + outward.xyz * float(outward.w < clearing);
}
#endif

vec3 habitat_force(vec3 position, vec4 obstacle) {
  float alarm = clamp(1.0 - obstacle.w / obstacle_radius, 0.0, 1.0);
  return wall_weight * walls_push(position) + obstacle_weight * alarm * obstacle.xyz;
}

// Whatever the forces are, nothing swims on into an obstacle, or into the room.
vec3 slide_along(vec4 obstacle, vec3 velocity, float seconds) {
#ifdef SHELL
  velocity += shell.room.xyz * max(-dot(velocity, shell.room.xyz) - max(shell.room.w - 0.3 * shell_depths.x, 0.0) / seconds, 0.0);
#endif
  float surplus = -dot(velocity, obstacle.xyz) - max(obstacle.w - 0.1 * obstacle_radius, 0.0) / seconds;
  return velocity + obstacle.xyz * max(surplus, 0.0);
}
