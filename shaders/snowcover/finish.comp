// From a descriptor to the cover: normalises it, and applies the snow line and the sun's side.
#include "snowcover/field.glsl"

layout(local_size_x = 32, local_size_y = 4) in;
layout(r32f, binding = 1) readonly uniform image2D smoothed;
layout(std430, binding = 0) readonly buffer Extremes { uint least, greatest; };
layout(std430, binding = 1) writeonly buffer Cover { float cover[]; };

uniform bool by_depth, sunny;
uniform float snowline;
uniform vec2 sun; // towards it

float shade(ivec2 point) {
  vec2 downhill = -slope_between(point, field_at(point - ivec2(1, 0)), field_at(point + ivec2(1, 0)),
                                 field_at(point - ivec2(0, 1)), field_at(point + ivec2(0, 1)));
  float towards = dot(downhill, sun), across = abs(downhill.x * sun.y - downhill.y * sun.x);
  return towards > across ? degrees(atan(across / towards)) / 45.0 : 1.0;
}

void main() {
  ivec2 point = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(point, size))) return;
  float height = field_at(point), value = imageLoad(smoothed, point).x;
  if (by_depth) {
    float low = from_ordered(least), range = from_ordered(greatest) - low;
    value = range > 0.0 ? (value - height - low) / range : 0.5;
  }
  if (height > snowline) value = 1.0;
  if (sunny) value *= shade(point);
  cover[point.y * size.x + point.x] = clamp(value, 0.0, 1.0);
}
