// A splat, as in sim/fluid/splat.h.
uniform vec3 end, stroke, velocity, color;
uniform float radius, grip, burst, turn, cover;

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
