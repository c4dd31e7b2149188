// Each particle's density: for the forces, or with EXPORT as a list in the particles' own order.
#include "lib/invocation.glsl"
#include "sph/search.glsl"
#include "sph/pairs.glsl"

layout(rgba32f, binding = 0) readonly uniform image2D places;
#ifdef EXPORT
layout(std430, binding = 1) writeonly buffer Densities { float densities[]; };
uniform float rest_density;
#else
layout(rgba32f, binding = 1) uniform image2D motions;
layout(rgba32f, binding = 2) writeonly uniform image2D pressures;
#endif

float sum = 0.0;

void visit(ivec2 texel, float weight) {
  vec3 offset = imageLoad(places, texel).xyz - own_place.xyz;
  sum += weight * density_share(AXES == 3 ? offset : vec3(offset.xy, 0.0));
}

void main() {
  uint slot = invocation();
  if (slot >= invocation_count) return;
  ivec2 texel = list_texel(slot);
  own_place = imageLoad(places, texel);
  search();
  float density = own_density_share * max(sum, 1.0); // a sample may miss the particle itself
#ifdef EXPORT
  densities[uint(own_place.w)] = rest_density * density;
#else
  imageStore(pressures, texel, vec4(own_place.xyz, pressure_at(density)));
  imageStore(motions, texel, vec4(imageLoad(motions, texel).xyz, 1.0 / density));
#endif
}
