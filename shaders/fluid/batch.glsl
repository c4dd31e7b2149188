// The main function for a batch of splats: see sim/fluid/batch.h. It follows brush().
layout(std430, binding = 0) readonly buffer Tiles { uvec2 tiles[]; };
layout(rgba32f, binding = 7) readonly uniform image2D splats;

uniform ivec2 extent;

void take_splat(int index) {
  vec4 parts[5];
  for (int k = 0; k < 5; k++) parts[k] = imageLoad(splats, ivec2(5 * index + k, 0));
  end = parts[0].xyz;
  stroke = vec3(parts[0].w, parts[1].xy);
  radius = parts[1].z;
  normal = vec3(parts[1].w, parts[2].xy);
  velocity = vec3(parts[2].zw, parts[3].x);
  grip = parts[3].y;
  burst = parts[3].z;
  turn = parts[3].w;
  color = parts[4].xyz;
  cover = parts[4].w;
  across = normalize(cross(normal, abs(normal.y) < 0.7 ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0)) + 1e-9);
}

void main() {
  uvec2 tile = tiles[gl_WorkGroupID.x];
  ivec2 texel = ivec2((tile.x & 0xffffu) + (gl_LocalInvocationIndex & 15u), (tile.x >> 16u) + (gl_LocalInvocationIndex >> 4u));
  if (any(greaterThanEqual(texel, extent))) return;
  for (uint left = tile.y; left != 0u; left &= left - 1u) {
    take_splat(findLSB(left));
    brush(texel);
  }
}
