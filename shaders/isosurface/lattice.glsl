// The samples lie inside one more layer of points, which count as outside and so close the mesh.
// Each row of points is cut into words of 32, and all work but the last is done a word at a time.
#include "lib/invocation.glsl"
#include "lib/list_image.glsl"

uniform ivec3 samples;
uniform ivec3 words; // along a row; rows; slices

// Its first point.
ivec3 word_start(uint word) {
  int row = int(word) / words.x;
  return ivec3(32 * (int(word) - row * words.x), row % words.y, row / words.y);
}

// Points beyond the lattice give its last word, whose points are all outside.
uint word_of(ivec3 point) {
  ivec3 at = ivec3(point.x >> 5, point.yz);
  at = all(lessThan(at, words)) ? at : words - 1;
  return uint((at.z * words.y + at.y) * words.x + at.x);
}

// `edges` has a bit for each point whose edge along X, Y and Z the surface crosses. Vertices are
// numbered by point, and then by axis.
int vertices_before(uvec3 edges, int bit) {
  ivec3 counts = bitCount(edges & ((1u << bit) - 1u));
  return counts.x + counts.y + counts.z;
}
