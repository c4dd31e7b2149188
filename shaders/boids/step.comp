// One tick for each boid, in the order of the grid's slots.
#include "lib/invocation.glsl"
#include "lib/imprints.glsl"
#include "lib/random.glsl"
#include "particles/neighbours.glsl"
#include "particles/pointers.glsl"
#include "boids/habitat.glsl"
#include "boids/rules.glsl"

layout(std430, binding = 1) writeonly buffer Boids { Particle boids[]; };
layout(std430, binding = 2) readonly buffer Predators { Particle predators[]; };
layout(rgba32f, binding = 0) readonly uniform image2D places;
layout(rgba32f, binding = 1) readonly uniform image2D motions; // velocity and fright

uniform float seconds, fright_kept;
uniform uint tick;
uniform int predator_count;
uniform float predator_radius, predator_weight, touch_weight, hold_sign, startle, curiosity, swirl, level;

float fright = 0.0;
vec3 crowd = vec3(0.0); // towards the others within the cohesion radius, the nearer the more

void visit(ivec2 texel, float weight) {
  vec3 position = imageLoad(places, texel).xyz;
  consider(position, imageLoad(motions, texel).xyz, weight);
#ifdef SHELL
  vec3 offset = position - own_position;
  crowd += weight * offset * max(inversesqrt(dot(offset, offset) + 1e-12) - inversesqrt(radii_squared.z + 1e-12), 0.0);
#endif
}

vec3 flight_from_predators() {
  vec3 force = vec3(0.0);
  for (int k = 0; k < predator_count; k++) {
    vec3 offset = own_position - predators[k].position.xyz;
    float alarm = 1.0 - smoothstep(0.0, 1.0, length(offset) / predator_radius);
    force += predator_weight * alarm * unit(offset);
    fright = max(fright, alarm);
  }
  return force;
}

vec3 answer_to_touches() {
  vec3 force = vec3(0.0);
  for (int k = 0; k < pointer_count; k++) {
    Pointer pointer = pointer_seen_from(k, own_position);
    float push = pointer.strength * sqrt(pointer.nearness) * (pointer.held ? hold_sign : 2.0);
    vec3 wake = limited(pointer.velocity, max_speed) / max(max_speed, 1e-9);
    force += touch_weight * (push * pointer.away + abs(push) * wake);
    fright = max(fright, min(abs(push), 1.0));
  }
  return force;
}

// A person is taller than wide.
vec3 imprint_offset(vec3 offset) {
  return offset * vec3(1.0, 0.72, 1.0);
}

// They part ahead of one who walks, and keep their distance from one who stands, or circle them.
vec3 answer_to_people() {
  vec3 place = own_position;
#ifdef SHELL
  place -= shell.lit.xyz * shell.lit.w;
#endif
  Imprint person = nearest_imprint(place);
  vec3 offset = imprint_offset(place - person.place), pace = person.velocity;
  offset -= pace * clamp(dot(offset, pace) / max(dot(pace, pace), 1e-6), 0.0, 0.35);
  float radii = length(offset) / person.radius;
  float push = person.strength * sqrt(1.0 - smoothstep(0.0, 1.0, radii));
  fright = max(fright, min(push, 1.0) * (1.0 - 0.5 * person.stillness));
  vec3 away = unit(offset), way = unit(cross(person.normal, away)) - away * clamp(radii - 0.95, -1.0, 0.9);
  float drawn = curiosity * min(person.strength, 1.0) * person.stillness * (1.0 - smoothstep(2.0, 3.2, radii));
  return (1.6 - 0.8 * person.stillness) * touch_weight * push * away + drawn * steer(way, 1.0);
}

#ifdef SHELL
uniform float usual_company; // how many others a boid sees, where they are spread evenly

// Round the room, level behind its walls, and away from a crowd, so that no surface is left bare.
vec3 circling() {
  vec3 normal = shell.lit.xyz, crush = limited(32.0 * (crowd - normal * dot(crowd, normal)) / usual_company, 3.0);
  vec3 current = shell.along == vec3(0.0) ? vec3(0.0) : abs(swirl) * steer(shell.along * sign(swirl), 1.0);
  return current - max_force * (crush + vec3(0.0, level * own_heading.y, 0.0));
}
#else
// Round the upright axis, which takes a pull inwards too, and gently back to the middle height.
vec3 circling() {
  vec4 outward = outwards(own_position);
  vec3 onward = vec3(outward.z, 0.0, -outward.x) * sign(swirl);
  float stray = (outward.w - clearing) / max(min(half_bounds.x, half_bounds.z) - clearing, 1e-3);
  vec3 way = onward - outward.xyz * min(0.7 * stray * abs(stray), 2.0);
  float height = clamp((own_position.y - centre.y) / half_bounds.y, -1.0, 1.0);
  return abs(swirl) * steer(way, 1.0) - vec3(0.0, level * max_force * (own_heading.y + height), 0.0);
}
#endif

uniform uint first_slot;

void main() {
  if (invocation() >= invocation_count) return;
  uint slot = first_slot + invocation();
  vec4 place = imageLoad(places, list_texel(slot)), motion = imageLoad(motions, list_texel(slot));
  uint number = uint(place.w), random = number ^ hash(tick);
  own_position = place.xyz;
  own_velocity = motion.xyz;
  own_heading = unit(own_velocity);
  fright = motion.w > 1e-6 ? motion.w * fright_kept : 0.0;
  visit_neighbours(own_position, random_unit(random));

  vec4 obstacle = nearest_obstacle(own_position);
  vec3 force = flocking_force() + habitat_force(own_position, obstacle);
  force += circling();
  force += flight_from_predators() + answer_to_touches();
  if (imprint_count > 0) force += answer_to_people();
  vec3 velocity = limited(own_velocity + force * seconds, max_speed * (1.0 + startle * fright));
  velocity = slide_along(obstacle, velocity, seconds);
  boids[number] = Particle(vec4(own_position + velocity * seconds, 0.0), vec4(velocity, fright));
}
