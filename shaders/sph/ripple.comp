// One substep of the pool. Time is counted in the time that a ripple takes to cross a cell.
#include "lib/imprints.glsl"
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "particles/pointers.glsl"
#include "sph/shore.glsl"

layout(rg32f, binding = 0) readonly uniform image2D before; // height and its rate
layout(rg32f, binding = 1) writeonly uniform image2D after;
layout(rg32f, binding = 2) readonly uniform image2D plan; // round the plan, and in from the wall
layout(std430, binding = 0) writeonly buffer Heights { float heights[]; };

uniform vec2 pool_low;
uniform uint row_length;
uniform float cell, courant, beat, ripple_length;

const float DRAG = 0.02, VISCOSITY = 0.012;

vec2 state_of(uint index) {
  return imageLoad(before, list_texel(index)).xy;
}

// A finger makes a hollow, and rings that run out from it.
float touches(vec3 place) {
  float sum = 0.0;
  for (int k = 0; k < pointer_count; k++) {
    Pointer pointer = pointer_seen_from(k, place);
    float rings = sin(6.2831853 * (distance(place, pointers[3 * k].xyz) / ripple_length - beat));
    float hollow = 5.0 * min(cell / pointer.radius, 0.15);
    sum += clamp(pointer.strength, -4.0, 4.0) * (pointer.held ? 1.0 : 3.0) * pointer.nearness * (2.0 * rings - hollow);
  }
  return 0.2 * cell * sum;
}

vec3 imprint_offset(vec3 offset) {
  return offset;
}

// One who wades pushes a wave ahead and leaves a trough. Rings run out from one who stands.
float wading(vec3 place) {
  Imprint person = nearest_imprint(place);
  vec3 offset = place - person.place;
  float radius = max(person.radius, 2.0 * cell), nearness = 1.0 - smoothstep(0.0, 1.0, length(offset) / radius);
  float rings = (2.4 - 0.9 * person.stillness) * sin(6.2831853 * (length(offset) / ripple_length - beat));
  return 0.2 * cell * person.strength * nearness * (rings + 3.0 * dot(offset, person.velocity) / radius - 0.3);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec2 located = imageLoad(plan, list_texel(i)).xy, state = vec2(0.0);
  if (located.y > 0.0) {
    // The grid has a border, so a cell on the floor has all its neighbours.
    state = state_of(i);
    vec2 bend = state_of(i - 1u) + state_of(i + 1u) + state_of(i - row_length) + state_of(i + row_length) - 4.0 * state;
    vec2 place = pool_low + cell * (vec2(i % row_length, i / row_length) + 0.5);
    state.y += courant * (bend.x + VISCOSITY * bend.y - DRAG * state.y + touches(vec3(place.x, 0.0, place.y)));
    if (imprint_count > 0) state.y += courant * wading(vec3(place.x, 0.0, place.y));
    state.x += courant * state.y;
  } else if (located.y > -3.0 * cell) {
    state.x = shore_at(located.x).y;
  }
  imageStore(after, list_texel(i), vec4(state, 0.0, 0.0));
  heights[i] = state.x;
}
