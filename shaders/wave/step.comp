// One leapfrog substep of h'' = c² Δh − ζ h' − k h.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(rg32f, binding = 0) readonly uniform image2D states; // height, velocity
layout(rg32f, binding = 1) writeonly uniform image2D next_states;
layout(rg32ui, binding = 2) readonly uniform uimage2D spans;   // first and end of a point's pairs
layout(rgba32ui, binding = 3) readonly uniform uimage2D pairs; // two links: neighbour, pull

uniform float substep, speed_squared, restore;

#ifdef VARIED
layout(std430, binding = 0) readonly buffer Speeds { float speed_shares[]; };
layout(std430, binding = 1) readonly buffer Absorptions { float absorption_shares[]; };
uniform float damping, absorption;
const float WALL_SETTLING = 30.0; // 1/s: a wall that is painted over a wave sinks to rest
#else
uniform float velocity_kept, push_seconds; // damping, integrated exactly over the substep
#endif

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  ivec2 texel = list_texel(i);
  vec2 state = imageLoad(states, texel).xy;
  uvec2 span = imageLoad(spans, texel).xy;
  float laplacian = 0.0;
  // Every point has a pair. A software renderer would run a test at the top as one more round.
  uint at = span.x;
  do {
    uvec4 pair = imageLoad(pairs, list_texel(at));
    vec2 heights = vec2(imageLoad(states, list_texel(pair.x)).x, imageLoad(states, list_texel(pair.z)).x);
    laplacian += dot(uintBitsToFloat(pair.yw), heights - state.x);
  } while (++at < span.y);
#ifdef VARIED
  float share = speed_shares[i], decay = substep * (damping + absorption * absorption_shares[i]);
  float velocity_kept = exp(-decay);
  float push_seconds = substep * (decay < 0.01 ? 1.0 - 0.5 * decay : (1.0 - velocity_kept) / decay);
  laplacian *= share * share;
  if (share == 0.0) state = vec2(state.x / (1.0 + WALL_SETTLING * substep), 0.0);
#endif
  float velocity = velocity_kept * state.y + push_seconds * (speed_squared * laplacian - restore * state.x);
  imageStore(next_states, texel, vec4(state.x + substep * velocity, velocity, 0.0, 0.0));
}
