// Turns a window of a picture into NV12 with BT.709's matrix and the full range, four texels by two
// at a time. With REDUCES, each texel is the mean of a square. TRANSPARENT adds the alpha as grey.
layout(local_size_x = 16, local_size_y = 4) in;

layout(binding = 15) uniform sampler2D picture;
layout(std430, binding = 0) writeonly buffer Planes { uint words[]; };

uniform ivec2 corner, size;
uniform bool wraps;

const vec3 LUMA = vec3(0.2126, 0.7152, 0.0722);

vec4 fetch(ivec2 texel) {
  ivec2 whole = textureSize(picture, 0);
  if (wraps) texel.x -= whole.x * int(floor((float(texel.x) + 0.5) / float(whole.x)));
  return clamp(texelFetch(picture, clamp(texel, ivec2(0), whole - 1), 0), 0.0, 1.0);
}

#ifdef REDUCES
uniform int divisor;

vec4 color_at(ivec2 texel) {
  vec4 sum = vec4(0.0);
  for (int y = 0; y < divisor; y++)
    for (int x = 0; x < divisor; x++) sum += fetch(corner + texel * divisor + ivec2(x, y));
  return sum / float(divisor * divisor);
}
#else
vec4 color_at(ivec2 texel) {
  return fetch(corner + texel);
}
#endif

vec2 chroma_of(vec4 sum) {
  vec3 mean = 0.25 * sum.rgb;
  return (mean.br - dot(mean, LUMA)) / vec2(1.8556, 1.5748) + 128.0 / 255.0;
}

void main() {
  ivec2 block = ivec2(gl_GlobalInvocationID.xy);
  int across = size.x / 4;
  if (block.x >= across || 2 * block.y >= size.y) return;
#ifdef TRANSPARENT
  int luma_rows = 2 * size.y;
#else
  int luma_rows = size.y;
#endif
  vec4 left = vec4(0.0), right = vec4(0.0);
  for (int row = 0; row < 2; row++) {
    ivec2 texel = ivec2(4 * block.x, 2 * block.y + row);
    mat4 colors = mat4(color_at(texel), color_at(texel + ivec2(1, 0)), color_at(texel + ivec2(2, 0)),
                       color_at(texel + ivec2(3, 0)));
    words[texel.y * across + block.x] = packUnorm4x8(vec4(LUMA, 0.0) * colors);
#ifdef TRANSPARENT
    words[(size.y + texel.y) * across + block.x] = packUnorm4x8(vec4(0.0, 0.0, 0.0, 1.0) * colors);
#endif
    left += colors[0] + colors[1];
    right += colors[2] + colors[3];
  }
  int chroma = (luma_rows + block.y) * across + block.x;
  words[chroma] = packUnorm4x8(vec4(chroma_of(left), chroma_of(right)));
#ifdef TRANSPARENT
  words[chroma + size.y / 2 * across] = 0x80808080u;
#endif
}
