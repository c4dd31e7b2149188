// One tick for each sketch. It goes with the flock about it, keeps clear of the others, and keeps
// its flank to the room, turning round as a fish does instead of rolling over.
#include "lib/imprints.glsl"
#include "lib/invocation.glsl"
#include "particles/cells.glsl"
#include "particles/pointers.glsl"
#include "boids/habitat.glsl"

struct Motion {
  vec3 position; float size;
  vec3 heading;  float age;
  vec3 up;       float effort;
  float way, speed, wander, fright;
};

layout(std430, binding = 0) readonly buffer Boids { Particle boids[]; };
layout(std430, binding = 1) readonly buffer Before { Motion before[]; };
layout(std430, binding = 2) readonly buffer Orders { vec4 orders[]; }; // size, age, chance, on the floor
layout(std430, binding = 3) writeonly buffer After { Motion after[]; };

uniform uint boid_count;
uniform float seconds, lengths_a_second, hold_sign;

const float TURN = 6.2831853;
const vec3 UPWARDS = vec3(0.0, 1.0, 0.0);
Motion own = Motion(UPWARDS, 0.0, UPWARDS, 0.0, UPWARDS, 0.0, 0.0, 0.0, 0.0, 0.0);

vec3 unit_or(vec3 v, vec3 fallback) {
  return dot(v, v) > 1e-12 ? normalize(v) : fallback;
}

vec3 with_the_flock() {
  vec3 sum = vec3(0.0);
  float weights = 0.5;
  for (uint k = 0u; k < min(boid_count, 192u); k++) {
    vec3 offset = (boids[k].position.xyz - own.position) / (2.5 * own.size);
    float weight = max(1.0 - dot(offset, offset), 0.0);
    sum += weight * unit_or(boids[k].velocity.xyz, vec3(0.0));
    weights += weight;
  }
  return sum / weights;
}

// Measured along the surface, since one that is behind another is hidden by it.
vec3 clear_of_others(uint slot, vec3 normal) {
  vec3 sum = vec3(0.0);
  for (uint k = 0u; k < invocation_count; k++) {
    vec3 offset = own.position - before[k].position;
    offset -= 0.7 * normal * dot(offset, normal);
    float nearness = 1.0 - length(offset) / (0.75 * (own.size + orders[k].x));
    if (k != slot && orders[k].x > 0.0 && nearness > 0.0)
      sum += nearness * unit_or(offset, k < slot ? own.up : -own.up);
  }
  return sum;
}

vec3 answer_to_touches() {
  vec3 sum = vec3(0.0);
  for (int k = 0; k < pointer_count; k++) {
    Pointer pointer = pointer_seen_from(k, own.position);
    float push = pointer.strength * sqrt(pointer.nearness) * (pointer.held ? hold_sign : 2.0);
    sum += push * pointer.away;
    own.fright = max(own.fright, min(abs(push), 1.0));
  }
  return sum;
}

vec3 imprint_offset(vec3 offset) {
  return offset;
}

float lingering = 0.0; // by a person, from 0 to 1

// It shies from one who walks by on its own surface, and comes to look at one who stands.
vec3 answer_to_people(vec3 normal, float chance) {
  vec3 shy = vec3(0.0), drawn = vec3(0.0);
  float keenest = 0.0;
  for (int k = 0; k < imprint_count; k++) {
    Imprint person = imprint_at(k);
    if (normal != vec3(0.0) && dot(normal, person.normal) > -0.3) continue;
    vec3 offset = own.position - person.place;
    offset -= normal * dot(offset, normal);
    vec3 away = unit_or(offset, own.up);
    float radii = length(offset) / person.radius, strength = min(person.strength, 1.0);
    float alarm = strength * (1.0 - person.stillness) * (1.0 - smoothstep(0.5, 1.3, radii));
    float interest = strength * person.stillness * (1.0 - smoothstep(0.0, 4.0 + 3.0 * chance, radii));
    shy += alarm * away;
    own.fright = max(own.fright, 0.6 * alarm);
    if (interest > keenest) {
      keenest = interest;
      drawn = -away * min(3.0 * interest, 1.0) * clamp(2.5 * (radii - 0.6), -1.0, 1.0);
      lingering = strength * person.stillness * (1.0 - smoothstep(0.8, 1.6, radii));
    }
  }
  return shy / max(length(shy), 1.0) + drawn;
}

#ifdef SHELL
// Away from the ends of the light, and off the rim of its own surface.
vec3 homewards(bool on_floor) {
  if (on_floor) {
    vec3 ahead = own.position + own.heading * own.size;
    vec3 edge = textureLod(plan, vec3(0.5 + 0.5 * (ahead.xz - centre.xz) / half_bounds.xz, 0.0), 0.0).xyz;
    return -vec3(edge.x, 0.0, edge.y) * clamp(1.0 + edge.z / own.size, 0.0, 2.0);
  }
  float top = wall_height + 0.85 * dome_radius, margin = min(0.6 * own.size, 0.25 * top);
  float low = min(margin + 0.1 * top - own.position.y, 2.0 * margin);
  float high = min(own.position.y + margin - top, 2.0 * margin);
  vec3 along = shell.lit.xyz - shell.room.xyz * dot(shell.lit.xyz, shell.room.xyz);
  return UPWARDS * (max(low, 0.0) - max(high, 0.0)) / margin - 3.0 * along * vec3(1.0, 0.0, 1.0);
}
#endif

void steer(vec3 wanted, vec3 wanted_up, float agility) {
  vec3 side = cross(own.up, own.heading);
  float ahead = dot(wanted, own.heading), share = 1.0 - exp(-agility * seconds);
  float yaw = clamp(atan(dot(wanted, side) + 1e-4, ahead), -1.1, 1.1);
  float pitch = atan(dot(wanted, own.up), max(abs(ahead), 0.5));
  own.heading = normalize(own.heading + share * (yaw * side + 0.6 * pitch * own.up));
  vec3 up = mix(own.up, wanted_up, share);
  own.up = unit_or(up - own.heading * dot(up, own.heading), cross(own.heading, side));
  own.effort = mix(own.effort, min(own.fright + 0.6 * abs(yaw), 1.0), share);
}

void main() {
  uint slot = invocation();
  if (slot >= invocation_count) return;
  own = before[slot];
  own.size = orders[slot].x;
  own.age = orders[slot].y;
  float chance = orders[slot].z, free = smoothstep(1.6, 3.0, own.age);
  bool on_floor = orders[slot].w > 0.0;
  if (own.size == 0.0) {
    after[slot] = own;
    return;
  }
  own.wander = fract(own.wander + seconds / (70.0 + 50.0 * chance));
  own.fright *= exp(-seconds / 0.8);
  vec3 whims = sin(TURN * (vec3(2.0, 7.0, 13.0) * own.wander + vec3(1.0, 3.0, 5.0) * chance));

  vec4 obstacle = nearest_obstacle(own.position);
  vec3 push = habitat_force(own.position, obstacle), normal = vec3(0.0), sink = vec3(0.0);
#ifdef SHELL
  normal = on_floor ? -UPWARDS : shell.room.xyz;
  float depth = on_floor ? -own.position.y : shell.room.w;
  // A newcomer stays in front of the others.
  sink = normal * (shell_depths.y * mix(0.08, 0.26 + 0.3 * chance, smoothstep(3.0, 10.0, own.age)) - depth);
  push = homewards(on_floor) + obstacle.xyz * clamp(1.0 - obstacle.w / obstacle_radius, 0.0, 1.0);
#else
  push /= max(length(push), 1.0);
#endif
  vec3 urge = 2.5 * push + 0.5 * with_the_flock() + 1.6 * clear_of_others(slot, normal) + 3.0 * answer_to_touches();
  if (imprint_count > 0) urge += 2.6 * answer_to_people(normal, chance);
  urge -= normal * dot(urge, normal);

  vec3 wanted, wanted_up;
  if (on_floor) {
    wanted_up = cross(normal, own.heading);
    wanted_up = unit_or(wanted_up * (dot(wanted_up, own.up) < 0.0 ? -1.0 : 1.0), own.up);
    vec3 onward = unit_or(own.heading * vec3(1.0, 0.0, 1.0), vec3(1.0, 0.0, 0.0));
    float swerve = dot(urge, wanted_up), against = max(-dot(urge, onward), 0.0);
    wanted = onward + wanted_up * (0.15 * whims.y + 0.5 * swerve + 0.5 * against * sign(swerve + 1e-3));
  } else {
    wanted_up = unit_or(UPWARDS - normal * normal.y, own.up);
#ifdef SHELL
    // It holds to its way along the wall until it has had enough against it.
    vec3 right = unit_or(cross(normal, UPWARDS), own.heading);
    own.way = clamp(own.way + free * seconds * (0.8 * sign(own.way) + dot(urge, right) + 0.6 * whims.x), -1.0, 1.0);
    vec3 onward = right * (own.way < 0.0 ? -1.0 : 1.0);
#else
    vec3 level = vec3(1.0, 0.0, 1.0);
    vec3 onward = unit_or((own.heading + urge + 0.2 * whims.y * cross(UPWARDS, own.heading)) * level, vec3(1.0, 0.0, 0.0));
#endif
    wanted = onward + wanted_up * clamp(0.3 * whims.y + 0.12 * whims.z + 0.5 * dot(urge, wanted_up), -0.55, 0.55);
  }
  steer(normalize(wanted), wanted_up, free * (2.0 + 3.0 * own.fright));

  float pace = lengths_a_second * own.size * free * (0.75 + 0.5 * chance + 0.2 * whims.z) * (1.0 + 3.0 * own.fright);
  if (lingering > 0.0) pace *= 1.0 - 0.5 * lingering;
  own.speed = mix(own.speed, pace, 1.0 - exp(-3.0 * seconds));
  vec3 velocity = own.speed * (own.heading - 0.7 * normal * dot(own.heading, normal));
  own.position += seconds * velocity + (1.0 - exp(-1.5 * seconds)) * (sink + 0.03 * free * own.size * urge);
  after[slot] = own;
}
