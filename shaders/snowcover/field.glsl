// A height field, or any values on its points. x runs east and y south.
layout(r32f, binding = 0) readonly uniform image2D field;

uniform ivec2 size;
uniform vec2 cell;

// Past an edge, the edge's value goes on.
float field_at(ivec2 point) {
  return imageLoad(field, clamp(point, ivec2(0), size - 1)).x;
}

// By central differences, and one-sided at an edge.
vec2 slope_between(ivec2 point, float west, float east, float north, float south) {
  vec2 run = vec2(min(point + 1, size - 1) - max(point - 1, 0)) * cell;
  return vec2(east - west, south - north) / run;
}

// A float as an integer that sorts as it does, for atomics.
uint to_ordered(float value) {
  uint bits = floatBitsToUint(value);
  return bits >= 0x80000000u ? ~bits : bits | 0x80000000u;
}

float from_ordered(uint bits) {
  return uintBitsToFloat(bits >= 0x80000000u ? bits & 0x7fffffffu : ~bits);
}
