// How much of a picture there is at each of a list of places, from 0 to 1.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

layout(binding = 0) uniform sampler2D picture;
layout(rg32f, binding = 0) readonly uniform image2D places; // -1 beyond the picture
layout(r32f, binding = 1) writeonly uniform image2D values;

uniform int key; // enum picture_key

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  vec2 at = imageLoad(places, list_texel(i)).xy;
  vec4 color = at.x < -0.5 ? vec4(0.0) : textureLod(picture, at, 0.0);
  float brightness = max(color.r, max(color.g, color.b));
  float value = color.a * vec3(brightness, 1.0 - brightness, 1.0)[key];
  imageStore(values, list_texel(i), vec4(value > 0.0 ? min(value, 1.0) : 0.0));
}
