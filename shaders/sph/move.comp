// One substep for each particle, in the order of the grid's slots.
#include "lib/imprints.glsl"
#include "lib/invocation.glsl"
#include "sph/search.glsl"
#include "particles/pointers.glsl"
#include "sph/pairs.glsl"

layout(std430, binding = 1) writeonly buffer Particles { Particle particles[]; };
layout(rgba32f, binding = 0) readonly uniform image2D places;
layout(rgba32f, binding = 1) readonly uniform image2D motions;   // velocity and 1 / density
layout(rgba32f, binding = 2) readonly uniform image2D pressures; // position and pressure

uniform vec3 gravity, tank_low, tank_high;
uniform float substep, speed_limit, wave_speed;
uniform float wall_margin, wall_stiffness, wall_friction;

const vec3 FREE_AXES = vec3(1.0, 1.0, AXES - 2);
#ifdef RING
#include "sph/shore.glsl"
const vec3 WALLED_AXES = vec3(0.0, 1.0, 0.0);
#else
const vec3 WALLED_AXES = FREE_AXES;
#endif

vec4 own_motion = vec4(0.0);
vec3 force = vec3(0.0);

void visit(ivec2 texel, float weight) {
  force += weight * pair_force(own_place, own_motion, imageLoad(pressures, texel), imageLoad(motions, texel));
}

// A pointer pushes the liquid aside, and takes it along as it moves.
vec3 after_touches(vec3 velocity) {
  for (int k = 0; k < pointer_count; k++) {
    vec3 place = own_place.xyz;
#ifdef RING
    if (is_in_the_air(pointers[3 * k])) continue;
    place.x -= perimeter * round((place.x - pointers[3 * k].x) / perimeter);
#endif
    Pointer pointer = pointer_seen_from(k, place);
    float effect = pointer.strength * pointer.nearness * wave_speed * substep / pointer.radius;
    float grip = dot(pointer.velocity, pointer.velocity) > 0.0 ? min(2.0 * abs(effect), 1.0) : 0.0;
    velocity = mix(velocity, pointer.velocity, grip) + (pointer.held ? 3.0 : 6.0) * effect * wave_speed * pointer.away;
  }
  return velocity;
}

vec3 imprint_offset(vec3 offset) {
#ifdef RING
  offset.x -= perimeter * round(offset.x / perimeter);
#endif
  return offset * FREE_AXES;
}

// The liquid wells up before a person, and goes along with them.
vec3 after_people(vec3 velocity) {
  Imprint person = nearest_imprint(own_place.xyz);
  float nearness = 1.0 - smoothstep(0.0, 1.0, length(imprint_offset(own_place.xyz - person.place)) / person.radius);
  float effect = person.strength * nearness * wave_speed * substep / person.radius;
  velocity.xz = mix(velocity.xz, person.velocity.xz, min(1.5 * effect, 1.0));
  return velocity + vec3(0.0, (1.15 - 0.45 * person.stillness) * effect * wave_speed, 0.0);
}

void main() {
  uint slot = invocation();
  if (slot >= invocation_count) return;
  own_place = imageLoad(pressures, list_texel(slot));
  own_motion = imageLoad(motions, list_texel(slot));
  vec3 position = own_place.xyz;
  search();

  vec3 sunk = (max(tank_low + wall_margin - position, 0.0) - max(position - tank_high + wall_margin, 0.0)) * WALLED_AXES;
  vec3 velocity = own_motion.xyz + substep * (force * own_motion.w + gravity + wall_stiffness * sunk);
#ifdef RING
  velocity.x += substep * shore_at(position.x).z;
#endif
  velocity /= 1.0 + substep * wall_friction * min(length(sunk) / wall_margin, 1.0);
  if (imprint_count > 0) velocity = after_people(velocity);
  velocity = clamp(after_touches(velocity) * FREE_AXES, -1e12, 1e12);
  velocity *= speed_limit / max(length(velocity), speed_limit);

  // The walls give a little, but nothing gets past them. Each particle stops at a place of its own,
  // as two that met exactly in a corner could never part again.
  uint number = uint(imageLoad(places, list_texel(slot)).w);
  vec3 inset = 0.01 * wall_margin * float(number * 2654435769u >> 16u) / 65536.0 * FREE_AXES;
  vec3 moved = position + substep * velocity, kept = clamp(moved, tank_low + inset, tank_high - inset);
#ifdef RING
  kept.x = moved.x = mod(moved.x, perimeter);
#endif
  particles[number] = Particle(vec4(kept, 0.0), vec4(velocity * vec3(equal(moved, kept)), 0.0));
}
