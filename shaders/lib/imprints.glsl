// The people of sim/engine/imprint_list.h.
layout(rgba32f, binding = 7) readonly uniform image2D imprints;
uniform int imprint_count;

struct Imprint {
  vec3 place;    float radius;
  vec3 normal;   float strength;
  vec3 velocity; float stillness;
};

// The including shader defines it: the part of an offset from an imprint that counts.
vec3 imprint_offset(vec3 offset);

Imprint imprint_at(int index) {
  vec4 first = imageLoad(imprints, ivec2(3 * index, 0)), second = imageLoad(imprints, ivec2(3 * index + 1, 0));
  vec4 third = imageLoad(imprints, ivec2(3 * index + 2, 0));
  return Imprint(first.xyz, first.w, second.xyz, second.w, third.xyz, third.w);
}

// In its own radii. Answering the nearest alone keeps a crowd's push as small as one person's. There
// must be one.
Imprint nearest_imprint(vec3 place) {
  int nearest = 0;
  float least = 1e30;
  for (int k = 0; k < imprint_count; k++) {
    vec4 first = imageLoad(imprints, ivec2(3 * k, 0));
    vec3 offset = imprint_offset(place - first.xyz);
    float squared = dot(offset, offset) / (first.w * first.w);
    nearest = squared < least ? k : nearest;
    least = min(squared, least);
  }
  return imprint_at(nearest);
}
