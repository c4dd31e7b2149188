// Neighbours on a grid whose left and right edges may be joined.
layout(local_size_x = 32, local_size_y = 4) in;

uniform ivec2 cells;
uniform bool wraps;

// For columns less than one turn outside the grid.
ivec4 columns_within(ivec4 x, int last) {
  return wraps ? x + cells.x * (ivec4(lessThan(x, ivec4(0))) - ivec4(greaterThanEqual(x, cells.xxxx)))
               : clamp(x, 0, last);
}

// The columns to the left and right, and the rows below and above, up to the texel `last`.
ivec4 around(ivec2 cell, ivec2 last) {
  return ivec4(columns_within(cell.xxxx + ivec4(-1, 1, 0, 0), last.x).xy,
               max(cell.y - 1, 0), min(cell.y + 1, last.y));
}

#define BESIDE(image, cell, near, part)                                                             \
  vec4(imageLoad(image, ivec2(near.x, cell.y)).part, imageLoad(image, ivec2(near.y, cell.y)).part, \
       imageLoad(image, ivec2(cell.x, near.z)).part, imageLoad(image, ivec2(cell.x, near.w)).part)

float sum_of(vec4 values) {
  return values.x + values.y + values.z + values.w;
}
