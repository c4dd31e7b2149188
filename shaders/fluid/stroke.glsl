// A splat, as in sim/fluid/splat.h.
// In a room, `normal` is the surface's where the stroke ends, and `across` at a right angle to that.
#ifdef BATCH
vec3 end = vec3(0.0), stroke = end, velocity = end, color = end, normal = end, across = end;
float radius = 1.0, grip = 0.0, burst = 0.0, turn = 0.0, cover = 0.0;
#else
uniform vec3 end, stroke, velocity, color, normal, across;
uniform float radius, grip, burst, turn, cover;
#endif

// From the nearest point of the stroke, in radii, given the offset from its end.
vec3 from_stroke(vec3 offset) {
  return (offset + stroke * clamp(-dot(offset, stroke) / max(dot(stroke, stroke), 1e-20), 0.0, 1.0)) / radius;
}

// A plain outward push is all divergence, which the pressure would undo, so a burst has five jets.
float jets(vec2 offset) {
  return burst * cos(5.0 * atan(offset.y, abs(offset.x) < 1e-6 ? 1e-6 : offset.x) + turn);
}

float covered(vec3 offset) {
  float squared = dot(offset, offset);
  return cover * exp(-0.7 * squared * squared);
}

ivec2 texel_in(ivec4 box, ivec2 index, int columns) {
  ivec2 texel = box.xy + index;
  return ivec2(texel.x < columns ? texel.x : texel.x - columns, texel.y);
}
