// Colours the dye round a short stroke.
#include "fluid/room/brush.glsl"

layout(rgba32f, binding = 4) uniform image2D dye;

uniform vec3 to_dye; // the dye's texel at the first corner, and its texels along a cell

void brush(ivec2 texel) {
  vec2 place = (vec2(texel) + 0.5 - to_dye.xy) / to_dye.z;
  vec4 own = imageLoad(normals, clamp(ivec2(place), ivec2(0), cells - 1));
  vec3 point = textureLod(corners, (place + 0.5) / vec2(cells + 1), 0.0).xyz;
  float share = own.w * facing(own.xyz) * covered(from_stroke(point - end));
  imageStore(dye, texel, vec4(mix(imageLoad(dye, texel).rgb, color, share), 0.0));
}

#ifdef BATCH
#include "fluid/batch.glsl"
#else
uniform ivec4 box; // first column and row, and how many

void main() {
  ivec2 index = ivec2(gl_GlobalInvocationID.xy);
  if (all(lessThan(index, box.zw))) brush(texel_in(box, index, imageSize(dye).x));
}
#endif
