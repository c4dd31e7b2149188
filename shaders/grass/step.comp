// Each cell is a damped spring, drawn towards the lean that the wind and trampling ask of it.
#include "lib/imprints.glsl"
#include "lib/invocation.glsl"
#include "lib/noise.glsl"

struct Motion {
  vec4 velocity;
  vec4 lie; // the way that it was trodden down
};

// See sim/grass/field.h.
struct Stamp {
  vec3 from;
  float radius;
  vec3 to;
  float weight;
  vec3 push;
  float blast;
  vec4 ring;
};

layout(std430, binding = 0) buffer Bends { vec4 bends[]; };
layout(std430, binding = 1) buffer Motions { Motion motions[]; };
layout(std430, binding = 2) readonly buffer Stamps { Stamp stamps[]; };

uniform uvec3 size;
uniform vec3 centre, even, low, extent, wind, drift;
uniform float focus, gusts, gust_size, recovered, seconds;
uniform uint seed, stamp_count;

const float FLAT = 1.45;     // radians
const float HALF_WIND = 7.0; // m/s that bend it half way
const float STIFFNESS = 60.0, DAMPING = 5.0;

vec3 wind_lean(vec3 place) {
  vec3 at = place / gust_size - drift;
  float broad = simplex_noise(at, seed), fine = simplex_noise(3.0 * at, seed + 1u);
  // Gusts are brief and strong, with long lulls between them.
  float swell = max(1.0 + 0.9 * broad + 0.3 * fine, 0.0);
  vec3 air = wind * mix(1.0, 0.85 * swell * swell, gusts) + 0.25 * gusts * fine * vec3(-wind.z, 0.0, wind.x);
  return FLAT * air / (length(air) + HALF_WIND);
}

// Along an axis with one cell, every person is level with it.
vec3 imprint_offset(vec3 offset) {
  return offset * vec3(greaterThan(size, uvec3(1u)));
}

// A person treads down the grass under them, and that round them leans away.
void answer_people(vec3 place, float least_radius, inout vec3 velocity, inout vec3 lie, inout float trodden) {
  Imprint person = nearest_imprint(place);
  vec3 offset = imprint_offset(place - person.place);
  float radii = length(offset) / max(person.radius, least_radius);
  vec3 outwards = radii > 1e-4 ? normalize(offset) : vec3(1.0, 0.0, 0.0);
  velocity += STIFFNESS * seconds * person.strength * (1.0 - smoothstep(1.0, 2.4, radii)) * outwards;
  float weight = min(person.strength, 1.0) * (1.0 - smoothstep(0.6, 1.4, radii));
  if (weight > trodden) {
    vec3 fall = outwards + 0.9 * person.velocity + 3.0 * trodden * trodden * lie;
    lie = fall / max(length(fall), 1e-6);
    trodden = weight;
  }
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec3 cell = vec3(i % size.x, i / (size.x * size.z), i / size.x % size.z);
  vec3 pitch = extent / vec3(size), place = low + (cell + 0.5) * pitch;
  if (focus > 0.0) {
    vec3 within = clamp(place, -even / focus, even / focus);
    pitch *= focus * cosh(place - within);
    place = focus * (within + sinh(place - within));
  }
  place += centre;
  // Along an axis with one cell, every touch is level with it.
  vec3 counted = vec3(greaterThan(size, uvec3(1u)));
  float least_radius = max(0.8 * length(pitch * counted), 1e-6);

  vec3 bend = bends[i].xyz, velocity = motions[i].velocity.xyz, lie = motions[i].lie.xyz;
  float trodden = max(bends[i].w - recovered, 0.0);
  for (uint k = 0u; k < stamp_count; k++) {
    Stamp stamp = stamps[k];
    float radius = max(stamp.radius, least_radius);
    vec3 path = (stamp.to - stamp.from) * counted, offset = (place - stamp.from) * counted;
    offset -= path * clamp(dot(offset, path) / max(dot(path, path), 1e-12), 0.0, 1.0);
    float away = length(offset);
    vec3 outwards = away > 1e-4 * radius ? offset / away : vec3(1.0, 0.0, 0.0);
    float cover = 1.0 - smoothstep(0.6, 1.4, abs(away - stamp.ring.x) / radius);
    velocity += cover * (stamp.push + stamp.blast * outwards);
    if (cover * stamp.weight > trodden) {
      // Grass falls the way that a foot moves, or else away from it, and then stays as it fell.
      vec3 fall = outwards + 40.0 * path / radius + 2.0 * stamp.push + 30.0 * trodden * trodden * lie;
      lie = fall / max(length(fall), 1e-6);
      trodden = cover * stamp.weight;
    }
  }
  if (imprint_count > 0) answer_people(place, least_radius, velocity, lie, trodden);

  float held = trodden * (2.0 - trodden); // it lies long, and then rises
  vec3 wanted = mix(wind_lean(place), FLAT * lie, held);
  // An implicit step, which is stable at any tick rate. Trodden grass does not spring.
  float stiffness = STIFFNESS * (1.0 + 6.0 * held), damping = DAMPING * (1.0 + 6.0 * held);
  velocity = (velocity + stiffness * seconds * (wanted - bend)) / (1.0 + seconds * (damping + stiffness * seconds));
  bend += seconds * velocity;
  bend *= FLAT / max(length(bend), FLAT);
  bends[i] = vec4(bend, trodden);
  motions[i] = Motion(vec4(velocity, 0.0), vec4(lie, 0.0));
}
