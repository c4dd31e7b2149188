// The 32 cells whose lowest corners are a word's points.
layout(r32ui, binding = 0) readonly uniform uimage2D signs;
// For each case, its triangles' edges in 4 bits each. The count is in the last 4 bits.
layout(rg32ui, binding = 1) readonly uniform uimage2D cases;

// For the four rows along X: which corners are inside at the near and far end of each cell.
struct Cells { uvec4 near, far; };

uvec4 rows_at(ivec3 point) {
  return uvec4(imageLoad(signs, list_texel(word_of(point))).x,
               imageLoad(signs, list_texel(word_of(point + ivec3(0, 1, 0)))).x,
               imageLoad(signs, list_texel(word_of(point + ivec3(0, 0, 1)))).x,
               imageLoad(signs, list_texel(word_of(point + ivec3(0, 1, 1)))).x);
}

Cells cells_at(ivec3 start) {
  uvec4 near = rows_at(start);
  return Cells(near, near >> 1 | rows_at(start + ivec3(32, 0, 0)) << 31);
}

uint crossed_cells(Cells cells) {
  uvec4 some = cells.near | cells.far, both = cells.near & cells.far;
  return (some.x | some.y | some.z | some.w) & ~(both.x & both.y & both.z & both.w);
}

uvec2 case_of(Cells cells, int bit) {
  uvec4 pairs = ((cells.near >> bit & 1u) | (cells.far >> bit & 1u) << 1) << uvec4(0, 2, 4, 6);
  return imageLoad(cases, ivec2(pairs.x | pairs.y | pairs.z | pairs.w, 0)).xy;
}
