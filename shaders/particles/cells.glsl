// The cells of sim/particles/grid.h. Those at the edge reach outwards without end.
struct Particle {
  vec4 position;
  vec4 velocity;
};

uniform vec3 grid_low, cells_a_metre;
uniform ivec3 grid_cells;

vec3 in_cells(vec3 position) {
  return (position - grid_low) * cells_a_metre;
}

ivec3 cell_at(vec3 place_in_cells) {
  // The second clamp holds even for a position that is not a number.
  return clamp(ivec3(clamp(place_in_cells, 0.0, 1e6)), ivec3(0), grid_cells - 1);
}

int cell_index(ivec3 cell) {
  return (cell.z * grid_cells.y + cell.y) * grid_cells.x + cell.x;
}
