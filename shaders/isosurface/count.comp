// Finds the crossed edges, and counts each word's vertices and triangles.
#include "isosurface/lattice.glsl"
#include "isosurface/cells.glsl"

layout(rgba32ui, binding = 2) writeonly uniform uimage2D crossings;
layout(std430, binding = 0) writeonly buffer Vertices { uint vertex_counts[]; };
layout(std430, binding = 1) writeonly buffer Triangles { uint triangle_counts[]; };

void main() {
  uint word = invocation();
  if (word >= invocation_count) return;
  Cells cells = cells_at(word_start(word));
  uvec3 edges = cells.near.x ^ uvec3(cells.far.x, cells.near.yz);
  imageStore(crossings, list_texel(word), uvec4(edges, 0u));
  ivec3 counts = bitCount(edges);
  vertex_counts[word] = uint(counts.x + counts.y + counts.z);
  uint triangles = 0u;
  for (uint left = crossed_cells(cells); left != 0u; left &= left - 1u)
    triangles += case_of(cells, findLSB(left)).y >> 28;
  triangle_counts[word] = triangles;
}
