// Looks up each triangle's edges, and the vertices on them.
#include "isosurface/lattice.glsl"
#include "isosurface/cells.glsl"
#include "isosurface/owner.glsl"

layout(rgba32ui, binding = 2) readonly uniform uimage2D crossings;
layout(std430, binding = 1) readonly buffer VertexStarts { uint vertex_starts[]; };
layout(std430, binding = 2) writeonly buffer Corners { uint corners[]; };

// Edges are numbered as in protocol/surface/cases.h.
uint vertex_on(ivec3 cell, uvec2 edges_of_case, uint slot) {
  int edge = int((slot < 8u ? edges_of_case.x : edges_of_case.y) >> (4u * (slot & 7u)) & 15u);
  int axis = edge >> 2, a = edge & 1, b = edge >> 1 & 1;
  ivec3 point = cell + (axis == 0 ? ivec3(0, a, b) : axis == 1 ? ivec3(b, 0, a) : ivec3(a, b, 0));
  uint word = word_of(point);
  int bit = point.x & 31;
  uvec3 edges = imageLoad(crossings, list_texel(word)).xyz, own = edges >> bit & 1u;
  return vertex_starts[word] + uint(vertices_before(edges, bit)) + (axis > 0 ? own.x : 0u) + (axis > 1 ? own.y : 0u);
}

void main() {
  uint i = invocation();
  if (i >= invocation_count) return;
  uint word = owner_of(i), rank = i - starts[word];
  ivec3 cell = word_start(word);
  Cells cells = cells_at(cell);
  uvec2 edges = uvec2(0u);
  int bit = 0;
  for (uint left = crossed_cells(cells); left != 0u; left &= left - 1u) {
    bit = findLSB(left);
    edges = case_of(cells, bit);
    if (rank < edges.y >> 28) break;
    rank -= edges.y >> 28;
  }
  cell.x += bit;
  for (uint k = 0u; k < 3u; k++) corners[3u * i + k] = vertex_on(cell, edges, 3u * rank + k);
}
