// Turns some rows of a picture into whole numbers of steps. With REDUCES, each is the mean of the
// area that it covers in a larger picture.
#include "engine/steps.glsl"

layout(local_size_x = 32, local_size_y = 4) in;

layout(binding = 15) uniform sampler2D picture;
layout(std430, binding = 1) writeonly buffer Samples { int samples[]; };

uniform ivec2 size; // of the result
uniform ivec2 rows; // the first, and how many
uniform int components;

vec4 color_at(ivec2 texel) {
#ifdef REDUCES
  vec2 whole = vec2(textureSize(picture, 0)), scale = whole / vec2(size);
  vec2 low = vec2(texel) * scale, high = min(low + scale, whole);
  vec4 sum = vec4(0.0);
  for (float y = floor(low.y); y < high.y; y++) {
    for (float x = floor(low.x); x < high.x; x++) {
      vec2 share = min(vec2(x, y) + 1.0, high) - max(vec2(x, y), low);
      sum += share.x * share.y * texelFetch(picture, ivec2(x, y), 0);
    }
  }
  return sum / ((high.x - low.x) * (high.y - low.y));
#else
  return texelFetch(picture, texel, 0);
#endif
}

void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy);
  if (index.x >= size.x || index.y >= rows.y) return;
  vec4 color = color_at(index + ivec2(0, rows.x));
  int first = (index.y * size.x + index.x) * components;
  samples[first] = steps_of(color.r);
  samples[first + 1] = steps_of(color.g);
  samples[first + 2] = steps_of(color.b);
  if (components == 4) samples[first + 3] = steps_of(color.a);
}
