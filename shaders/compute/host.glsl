// What a user's compute shader is given. docs/compute.md lists it.

// Names that a user is likely to want for something else are put aside.
#define hash fc_hash
#define starts fc_starts
#define visit fc_visit
#define invocation fc_invocation
#define Particle fc_Particle
#define Pointer fc_Touch
#define ROWS FC_ROWS
#define Imprint fc_Imprint
#define imprints fc_imprints
#include "lib/imprints.glsl"
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "lib/noise.glsl"
#include "particles/pointers.glsl"

layout(std430, binding = 3) readonly buffer fc_States { vec4 fc_states[]; };
layout(std430, binding = 4) writeonly buffer fc_NextStates { vec4 fc_nextStates[]; };
#if FC_COLORS
layout(std430, binding = 5) buffer fc_Colors { vec4 fc_colors[]; };
#endif

uniform int fc_count, fc_first, fc_substep;
uniform uint fc_seed;
uniform vec3 fc_low, fc_high;

int fc_index;
vec3 fc_position;
vec2 fc_uv;
vec4 fc_state, fc_color;
uint fc_chance;

struct fc_Neighbour {
  int index;
  vec3 position, offset, velocity;
  vec4 state;
  float distance, weight;
};

float fc_random() { return random_unit(fc_chance); }
float fc_noise(vec3 place) { return simplex_noise(place, fc_seed); }
vec4 fc_stateOf(int index) { return fc_states[clamp(index, 0, fc_count - 1)]; }

#if FC_PARTICLES
#include "compute/particles.glsl"
#else
#include "compute/points.glsl"
#endif

#define fc_touchCount pointer_count
fc_Touch fc_touch(int index) { return pointer_seen_from(clamp(index, 0, 15), fc_position); }

#define fc_personCount (imprint_count / 2)
struct fc_Person {
  vec3 position, velocity, away, wall;
  float nearness, radius, strength, wallStrength, stillness;
};

// A person stands upright, from the floor to this height.
vec3 imprint_offset(vec3 offset) {
  return offset - vec3(0.0, clamp(offset.y, 0.0, 1.7), 0.0);
}

fc_Person fc_person(int index) {
  index = 2 * clamp(index, 0, 127);
  Imprint feet = imprint_at(index), wall = imprint_at(index + 1);
  vec3 offset = imprint_offset(fc_position - feet.place);
  float apart = length(offset);
  return fc_Person(feet.place, feet.velocity, offset / max(apart, 1e-9), wall.place,
                   1.0 - smoothstep(0.0, 1.0, apart / max(feet.radius, 1e-6)), feet.radius, feet.strength,
                   wall.strength, feet.stillness);
}

float fc_presence() {
  float most = 0.0;
  for (int i = 0; i < fc_personCount; i++) {
    fc_Person person = fc_person(i);
    float by_wall = 1.0 - smoothstep(0.0, 1.0, distance(fc_position, person.wall) / person.radius);
    most = max(most, max(person.strength * person.nearness, person.wallStrength * by_wall));
  }
  return most;
}

// A shader that knows nothing of people takes them as touches.
float fc_touched() {
#if FC_READS_PEOPLE
  float most = 0.0;
#else
  float most = fc_presence();
#endif
  for (int i = 0; i < fc_touchCount; i++) {
    fc_Touch touch = fc_touch(i);
    float push = touch.strength * touch.nearness;
    most = abs(push) > abs(most) ? push : most;
  }
  return most;
}

vec2 IMG_SIZE(sampler2D image) { return vec2(textureSize(image, 0)); }
vec4 IMG_NORM_PIXEL(sampler2D image, vec2 at) { return textureLod(image, at, 0.0); }
vec4 IMG_PIXEL(sampler2D image, vec2 at) { return textureLod(image, at / IMG_SIZE(image), 0.0); }
#define IMG_THIS_PIXEL(image) IMG_NORM_PIXEL(image, fc_uv)
#define IMG_THIS_NORM_PIXEL(image) IMG_NORM_PIXEL(image, fc_uv)

// `moment` is the frame and the pass.
bool fc_begin(uvec2 moment) {
  if (invocation() >= invocation_count) return false;
  fc_load(uint(fc_first) + invocation());
  fc_state = fc_states[fc_index];
#if FC_COLORS
  fc_color = fc_colors[fc_index];
#endif
  fc_chance = hash(hash(hash(fc_seed + moment.x) + moment.y + 64u * uint(fc_substep)) + uint(fc_index));
  return true;
}

void fc_end() {
  fc_store();
  fc_nextStates[fc_index] = fc_state;
#if FC_COLORS
  fc_colors[fc_index] = clamp(fc_color, 0.0, 1.0);
#endif
}

#undef hash
#undef starts
#undef visit
#undef invocation
#undef Particle
#undef Pointer
#undef ROWS
#undef Imprint
#undef imprints
#undef AXES
#undef GROUP_SIZE
