// Stirs and colours the fluid round a short stroke. Each invocation takes one cell and one texel of
// dye, from the boxes that the stroke reaches.
#include "fluid/grid.glsl"

layout(rg32f, binding = 0) uniform image2D velocities;
layout(rgba32f, binding = 1) uniform image2D dye;
layout(rgba32f, binding = 2) readonly uniform image2D faces;

uniform ivec4 cell_box, dye_box; // first column and row, and how many
uniform vec2 size, end, stroke, velocity;
uniform float radius, grip, burst, turn, cover;
uniform vec3 color;

// From the nearest point of the stroke, in radii.
vec2 offset_of(vec2 place) {
  vec2 offset = place - end;
  if (wraps) offset.x -= size.x * round(offset.x / size.x);
  return (offset + stroke * clamp(-dot(offset, stroke) / max(dot(stroke, stroke), 1e-20), 0.0, 1.0)) / radius;
}

// A plain outward push is all divergence, which the pressure would undo, so a burst has five jets.
vec2 pushed(vec2 own, vec2 place) {
  vec2 offset = offset_of(place);
  float weight = exp(-0.5 * dot(offset, offset));
  float jets = cos(5.0 * atan(offset.y, abs(offset.x) < 1e-6 ? 1e-6 : offset.x) + turn);
  return mix(own, velocity, grip * weight) + burst * jets * weight * offset;
}

ivec2 texel_in(ivec4 box, ivec2 index, int columns) {
  ivec2 texel = box.xy + index;
  return ivec2(texel.x < columns ? texel.x : texel.x - columns, texel.y);
}

void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy), texels = imageSize(dye);
  if (all(lessThan(index, cell_box.zw))) {
    ivec2 cell = texel_in(cell_box, index, cells.x);
    vec2 own = imageLoad(velocities, cell).xy, spacing = size / vec2(cells);
    own = vec2(pushed(own, (vec2(cell) + vec2(0.0, 0.5)) * spacing).x, pushed(own, (vec2(cell) + vec2(0.5, 0.0)) * spacing).y);
    imageStore(velocities, cell, vec4(own * sign(imageLoad(faces, cell).xz), 0.0, 0.0));
  }
  if (all(lessThan(index, dye_box.zw))) {
    ivec2 texel = texel_in(dye_box, index, texels.x);
    vec2 offset = offset_of((vec2(texel) + 0.5) * size / vec2(texels));
    float squared = dot(offset, offset);
    float fluid = sign(sum_of(imageLoad(faces, (2 * texel + 1) * cells / (2 * texels))));
    float share = fluid * cover * exp(-0.7 * squared * squared);
    imageStore(dye, texel, vec4(mix(imageLoad(dye, texel).rgb, color, share), 0.0));
  }
}
