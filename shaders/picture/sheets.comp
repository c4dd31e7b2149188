// Copies a picture that is in several sheets into one.
layout(local_size_x = 32, local_size_y = 4) in;

layout(binding = 0, rgba16) uniform writeonly image2D view;
layout(binding = 1, rgba32f) uniform readonly image2D places; // coordinates, and the sheet or -1
layout(binding = 0) uniform sampler2D first;
layout(binding = 1) uniform sampler2D second;
layout(binding = 2) uniform sampler2D third;

void main() {
  ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
  if (any(greaterThanEqual(texel, imageSize(view)))) return;
  vec3 color = vec3(0.0);
#ifdef BY_PLACE
  vec3 place = imageLoad(places, texel).xyz;
  if (place.z == 0.0) color = textureLod(first, place.xy, 0.0).rgb;
  else if (place.z == 1.0) color = textureLod(second, place.xy, 0.0).rgb;
  else if (place.z == 2.0) color = textureLod(third, place.xy, 0.0).rgb;
#else
  color = texelFetch(first, texel, 0).rgb;
#endif
  imageStore(view, texel, vec4(color, 1.0));
}
