// Keeps the nearest face behind the last pass's. Faces at one depth come in their own order, so
// that none is missed where one thing stands on another.
flat in uint triangle;
layout(location = 0) out uvec2 crossing;

layout(binding = 0) uniform usampler2D peeled;
uniform bool first;

void main() {
  // With X to the right and Z up, the map shows the scene from below.
  uvec2 own = uvec2(floatBitsToUint(gl_FragCoord.z), 2u * triangle + (gl_FrontFacing ? 0u : 1u));
  uvec2 last = texelFetch(peeled, ivec2(gl_FragCoord.xy), 0).xy;
  if (!first && (own.x < last.x || (own.x == last.x && own.y <= last.y))) discard;
  crossing = own;
}
