// Searches the sorted grid. The including shader defines visit(), and AXES as 2 for a flat grid.
#include "lib/list_image.glsl"
#include "particles/cells.glsl"

#ifndef AXES
#define AXES 3
#endif
const int ROWS = AXES == 3 ? 9 : 3;

layout(std430, binding = 0) readonly buffer Starts { uint starts[]; };

uniform vec3 cell_size;
uniform float search_radius, candidate_limit;

// Takes in a candidate, which may be too far away, or the searcher itself. It stands for `weight`
// particles: 0 pads a turn of the loop, and above 1 it is one of a sample.
void visit(ivec2 texel, float weight);

// The slots of a row's cells, as far as they meet the sphere about `place`.
uvec2 row_span(vec3 place, ivec3 cell, int row) {
  ivec2 side = ivec2(row % 3 - 1, AXES == 3 ? row / 3 - 1 : 0), at = cell.yz + side;
  vec2 towards = vec2(side), edge = vec2(cell.yz) + max(towards, 0.0);
  vec2 gap = max((edge - place.yz) * towards - 0.001, 0.0) * cell_size.yz;
  float chord_squared = 1.001 * search_radius * search_radius - dot(gap, gap);
  float reach = sqrt(max(chord_squared, 0.0)) * cells_a_metre.x + 0.001;
  int first = cell_index(cell_at(vec3(place.x - reach, at)));
  int last = cell_index(cell_at(vec3(place.x + reach, at)));
  bool meets = chord_squared > 0.0 && at == clamp(at, ivec2(0), grid_cells.yz - 1);
  return uvec2(starts[first], starts[meets ? last + 1 : first]);
}

// `phase`, from 0 to 1, picks among the samples when there are too many candidates.
void visit_neighbours(vec3 position, float phase) {
  vec3 place = in_cells(position);
  ivec3 cell = cell_at(place);
  uvec2 spans[ROWS];
  uint total = 0u;
  for (int row = 0; row < ROWS; row++) {
    spans[row] = row_span(place, cell, row);
    total += spans[row].y - spans[row].x;
  }
  float weight = float(total) > candidate_limit ? ceil(float(total) / candidate_limit) : 1.0;
  uint stride = uint(weight), skip = min(uint(phase * weight), stride - 1u);
  for (int row = 0; row < ROWS; row++) {
    uint at = spans[row].x + skip, end = spans[row].y;
    while (at < end) {
      bool is_pair = at + stride < end;
      uint second = is_pair ? at + stride : at;
      visit(list_texel(at), weight);
      visit(list_texel(second), is_pair ? weight : 0.0);
      at = second + stride;
    }
    skip = at - end;
  }
}
