// Snow falls, melts and settles. An invocation takes many cells, so that few write to the ledger.
#define GROUP_SIZE 32
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"
#include "snowfall/ledger.glsl"

layout(r32ui, binding = 0) uniform uimage2D depths;
layout(r32f, binding = 1) readonly uniform image2D catches;
#ifdef CLEARINGS
layout(r32f, binding = 2) readonly uniform image2D clearings;
#endif

uniform uint cell_count;
uniform float fall, melt, cleared, settling, dither;

void main() {
  if (invocation() >= invocation_count) return;
  uvec3 low = uvec3(0u), high = uvec3(0u), carry;
  for (uint i = invocation(); i < cell_count; i += invocation_count) {
    ivec2 texel = list_texel(i);
    uint depth = imageLoad(depths, texel).x;
    float space = max(DEEPEST - float(depth), 0.0);
    float falling = fall * imageLoad(catches, texel).x, melting = melt;
#ifdef CLEARINGS
    // Only what is mostly covered melts, or in time the faint edges of a word would be as bare.
    float clearing = imageLoad(clearings, texel).x;
    falling *= 1.0 - clearing;
    melting += cleared * smoothstep(0.5, 1.0, clearing);
#endif
    uint fell = uint(min(falling + dither, space));
    depth += fell;
    uint melted = min(uint(melting + dither), depth);
    depth -= melted;
    uint compacted = min(uint(settling * float(depth) + dither), depth);
    imageStore(depths, texel, uvec4(depth - compacted));
    low = uaddCarry(low, uvec3(fell, melted, compacted), carry);
    high += carry;
  }
  enter(FELL, uvec2(low.x, high.x));
  enter(MELTED, uvec2(low.y, high.y));
  enter(COMPACTED, uvec2(low.z, high.z));
}
