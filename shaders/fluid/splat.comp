// Stirs and colours the fluid round a short stroke. Each invocation takes one cell and one texel of
// dye, from the boxes that the stroke reaches.
#include "fluid/grid.glsl"
#include "fluid/stroke.glsl"

layout(rg32f, binding = 0) uniform image2D velocities;
layout(rgba32f, binding = 1) uniform image2D dye;
layout(rgba32f, binding = 2) readonly uniform image2D faces;

uniform ivec4 cell_box, dye_box; // first column and row, and how many
uniform vec2 size;

vec3 offset_of(vec2 place) {
  vec2 offset = place - end.xy;
  if (wraps) offset.x -= size.x * round(offset.x / size.x);
  return from_stroke(vec3(offset, 0.0));
}

vec2 pushed(vec2 own, vec2 place) {
  vec2 offset = offset_of(place).xy;
  float weight = exp(-0.5 * dot(offset, offset));
  return mix(own, velocity.xy, grip * weight) + jets(offset) * weight * offset;
}

void stir(ivec2 cell) {
  vec2 own = imageLoad(velocities, cell).xy, spacing = size / vec2(cells);
  own = vec2(pushed(own, (vec2(cell) + vec2(0.0, 0.5)) * spacing).x, pushed(own, (vec2(cell) + vec2(0.5, 0.0)) * spacing).y);
  imageStore(velocities, cell, vec4(own * sign(imageLoad(faces, cell).xz), 0.0, 0.0));
}

void paint(ivec2 texel) {
  ivec2 texels = imageSize(dye);
  float fluid = sign(sum_of(imageLoad(faces, (2 * texel + 1) * cells / (2 * texels))));
  float share = fluid * covered(offset_of((vec2(texel) + 0.5) * size / vec2(texels)));
  imageStore(dye, texel, vec4(mix(imageLoad(dye, texel).rgb, color, share), 0.0));
}

#ifdef BATCH
// It is then built twice, with `brush` defined as each of those two.
#include "fluid/batch.glsl"
#else
void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy);
  if (all(lessThan(index, cell_box.zw))) stir(texel_in(cell_box, index, cells.x));
  if (all(lessThan(index, dye_box.zw))) paint(texel_in(dye_box, index, imageSize(dye).x));
}
#endif
