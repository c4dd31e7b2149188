// One tick for each predator. It heads for the nearer of a fixed sample of boids ahead of it.
#include "lib/invocation.glsl"
#include "particles/cells.glsl"
#include "boids/habitat.glsl"

layout(std430, binding = 0) readonly buffer Boids { Particle boids[]; };
layout(std430, binding = 1) buffer Predators { Particle predators[]; };

uniform uint boid_count;
uniform float seconds, speed, predator_radius;

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec3 position = predators[i].position.xyz, velocity = predators[i].velocity.xyz;
  vec3 heading = velocity / max(length(velocity), 1e-9), prey = vec3(0.0);
  uint watched = min(boid_count, 128u);
  for (uint k = 0u; k < watched; k++) {
    vec3 offset = boids[(i * watched + k) % boid_count].position.xyz - position;
    float apart = length(offset) + predator_radius;
    prey += offset / apart * (1.2 + dot(offset, heading) / apart) / (apart * apart);
  }
  prey /= max(length(prey), 1e-18);

  // It turns in a circle of about twice the radius at which it is feared.
  float agility = min(0.5 * speed / predator_radius, 1.0 / seconds);
  vec4 obstacle = nearest_obstacle(position);
  vec3 force = agility * (speed * prey - vec3(0.0, velocity.y, 0.0)) + 0.5 * habitat_force(position, obstacle);
  velocity += force * seconds;
  float pace = length(velocity);
  velocity *= clamp(pace, 0.7 * speed, speed) / max(pace, 1e-9);
  velocity = slide_along(obstacle, velocity, seconds);
  predators[i] = Particle(vec4(position + velocity * seconds, 0.0), vec4(velocity, 0.0));
}
