#include "sim/geometry/terrain.h"

#include "protocol/support/memory.h"

#define MOST_EXAGGERATION 3.0
#define MIDDLE_SHARE 0.2 // of each side

static double relief_of(const struct terrain *terrain, double *middle) {
  float low, high;
  height_field_range(&terrain->field, &low, &high);
  if (middle)
    *middle = ((double)low + high) / 2;
  return (double)high - low;
}

void terrain_fit(struct terrain *terrain, const double *size, int count) {
  double middle, relief = relief_of(terrain, &middle), *scale = terrain->scale;
  double width = height_field_span(&terrain->field, 0);
  double depth = height_field_span(&terrain->field, 1);
  if (count == 1) {
    scale[0] = scale[1] = scale[2] = size[0] / fmax(fmax(width, depth), relief);
  } else {
    scale[0] = size[0] / width;
    scale[2] = size[count - 1] / depth;
    scale[1] = count == 3 && relief > 1e-9 ? size[1] / relief : sqrt(scale[0] * scale[2]);
  }
  terrain->lift = -middle * scale[1];
}

static double top_near_middle(const struct terrain *terrain) {
  enum { STEPS = 48 };
  double top = -INFINITY, step = MIDDLE_SHARE / (2 * STEPS);
  for (int y = -STEPS; y <= STEPS; y++)
    for (int x = -STEPS; x <= STEPS; x++)
      top = fmax(top, height_field_sample(&terrain->field, 0.5 + x * step, 0.5 + y * step));
  return top * terrain->scale[1];
}

void terrain_fit_in_place_of(struct terrain *terrain, const struct terrain *other) {
  double *scale = terrain->scale, relief = relief_of(terrain, NULL);
  scale[0] = scale[2] =
      fmax(terrain_width(other), terrain_depth(other)) /
      fmax(height_field_span(&terrain->field, 0), height_field_span(&terrain->field, 1));
  double space = relief_of(other, NULL) * other->scale[1];
  scale[1] =
      space > 0 && relief > 0 ? fmin(space / relief, MOST_EXAGGERATION * scale[0]) : scale[0];
  terrain->lift = other->lift + other->scale[1] * height_field_sample(&other->field, 0.5, 0.5) -
                  top_near_middle(terrain);
}

static void count_cells(const struct terrain *terrain, uint32_t *across, uint32_t *down) {
  double columns = terrain->field.columns - 1, rows = terrain->field.rows - 1;
  double share = terrain->segments ? terrain->segments / fmax(columns, rows)
                                   : sqrt(TERRAIN_MESH_CELLS / (columns * rows));
  *across = (uint32_t)fmax(round(columns * fmin(share, 1)), 1);
  *down = (uint32_t)fmax(round(rows * fmin(share, 1)), 1);
}

static struct corner corner_at(const struct mesh *mesh, uint32_t vertex, uint32_t across,
                               uint32_t down) {
  uint32_t line = across + 1, x = vertex % line, y = vertex / line;
  struct corner corner = {.color = {1, 1, 1},
                          .uv = {(float)x / (float)across, (float)y / (float)down}};
  vec3 east, south;
  glm_vec3_sub(mesh->positions[vertex + (x < across)], mesh->positions[vertex - (x > 0)], east);
  glm_vec3_sub(mesh->positions[vertex + (y < down) * line],
               mesh->positions[vertex - (y > 0) * line], south);
  glm_vec3_normalize_to((vec3){-east[1] / east[0], 1, -south[1] / south[2]}, corner.normal);
  return corner;
}

// Each cell is cut along the diagonal that stays nearer to the field, so ridges have no notches.
static void add_cell(const struct terrain *terrain, struct mesh *mesh, uint32_t x, uint32_t y,
                     uint32_t across, uint32_t down) {
  uint32_t a = y * (across + 1) + x, b = a + 1, c = b + across, d = c + 1;
  vec3 *p = mesh->positions;
  double middle =
      terrain->lift + terrain->scale[1] * height_field_sample(&terrain->field, (x + 0.5) / across,
                                                              (y + 0.5) / down);
  bool falling = fabs(p[a][1] + p[d][1] - 2 * middle) <= fabs(p[b][1] + p[c][1] - 2 * middle);
  mesh_add_triangle(mesh, a, c, falling ? d : b);
  mesh_add_triangle(mesh, falling ? a : c, d, b);
}

void terrain_to_mesh(const struct terrain *terrain, struct mesh *mesh) {
  uint32_t across, down;
  count_cells(terrain, &across, &down);
  for (uint32_t y = 0; y <= down; y++) {
    for (uint32_t x = 0; x <= across; x++) {
      double east = (double)x / across, south = (double)y / down;
      double height = height_field_sample(&terrain->field, east, south);
      mesh_add_vertex(mesh, (vec3){(float)((east - 0.5) * terrain_width(terrain)),
                                   (float)(terrain->lift + terrain->scale[1] * height),
                                   (float)((south - 0.5) * terrain_depth(terrain))});
    }
  }
  for (uint32_t y = 0; y < down; y++)
    for (uint32_t x = 0; x < across; x++)
      add_cell(terrain, mesh, x, y, across, down);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++)
      mesh->corners[t][k] = corner_at(mesh, mesh->triangles[t][k], across, down);
  mesh->has_uv = true;
}
