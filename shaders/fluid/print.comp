// Moves a box of the dye a share of the way to a picture's colours, as far as that is opaque.
layout(local_size_x = 32, local_size_y = 4) in;

layout(binding = 0) uniform sampler2D picture;
layout(rgba32f, binding = 0) uniform image2D dye;
layout(rg32f, binding = 1) readonly uniform image2D places; // -1 beyond the picture

uniform ivec2 first;
uniform float share;

// To a neighbour's place, unless that is beyond an edge or a seam.
vec2 step_to(ivec2 neighbour, vec2 at) {
  vec2 offset = imageLoad(places, min(neighbour, imageSize(places) - 1)).xy - at;
  return dot(offset, offset) < 0.01 ? offset : vec2(0.0);
}

void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(index, imageSize(places)))) return;
  vec2 at = imageLoad(places, index).xy;
  if (at.x < -0.5) return;
  // Four taps over the texel, since the picture is often finer than the dye.
  mat2 steps = mat2(step_to(index + ivec2(1, 0), at), step_to(index + ivec2(0, 1), at));
  vec2 offset = vec2(0.375, 0.125);
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 4; i++, offset = vec2(-offset.y, offset.x)) {
    vec4 color = clamp(textureLod(picture, at + steps * offset, 0.0), 0.0, 1.0);
    sum += 0.25 * color.a * vec4(color.rgb, 1.0);
  }
  // A faint edge aims at a faint colour, or it would fill up in time and make letters ragged.
  vec3 own = imageLoad(dye, first + index).rgb;
  vec3 aim = max(sum.rgb, own * (1.0 - sum.a));
  if (sum.a > 0.0) imageStore(dye, first + index, vec4(mix(own, aim, share), 0.0));
}
