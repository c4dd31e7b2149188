#include "sim/geometry/texel_map.h"

#include "protocol/support/memory.h"

// In texels.
#define REACH (TEXEL_PADDING * 1.42)
#define OVERLAP_DISTANCE 1.5f
#define TEAR_DISTANCE 6.0f

struct flat_triangle {
  double x[3], y[3]; // texel centres are at whole numbers
  double per_area;
  struct texel texel;
};

double triangle_atlas_area(const struct mesh *mesh, uint32_t triangle) {
  const struct corner *corners = mesh->corners[triangle];
  const float *a = corners[0].atlas_uv, *b = corners[1].atlas_uv, *c = corners[2].atlas_uv;
  return (((double)b[1] - a[1]) * ((double)c[0] - a[0]) -
          ((double)b[0] - a[0]) * ((double)c[1] - a[1])) /
         2;
}

void texel_point(const struct texel_map *map, const struct texel *texel, vec3 point) {
  const struct mesh *mesh = map->meshes[texel->mesh];
  const uint32_t *v = mesh->triangles[texel->triangle];
  const float *a = mesh->positions[v[0]], *b = mesh->positions[v[1]], *c = mesh->positions[v[2]];
  for (int i = 0; i < 3; i++)
    point[i] = a[i] + texel->weights[0] * (b[i] - a[i]) + texel->weights[1] * (c[i] - a[i]);
}

static bool lie_apart(const struct texel_map *map, const struct texel *a, const struct texel *b,
                      float texels) {
  if (a->mesh != b->mesh)
    return true;
  vec3 first, second;
  texel_point(map, a, first);
  texel_point(map, b, second);
  return glm_vec3_distance(first, second) > texels * map->spacing;
}

static uint16_t nearness_at(double distance) {
  return (uint16_t)((TEXEL_INSIDE - 1) * fmax(1 - distance / REACH, 0));
}

const struct texel *texel_torn_from(const struct texel_map *map, size_t index) {
  const struct texel *texel = &map->texels[index];
  uint16_t filtered = nearness_at(1);
  bool exists[2] = {index % map->side + 1 < map->side, index / map->side + 1 < map->side};
  for (int down = 0; texel->nearness >= filtered && down < 2; down++) {
    const struct texel *other = exists[down] ? texel + (down ? map->side : 1) : NULL;
    if (other && other->nearness >= filtered &&
        (other->triangle != texel->triangle || other->mesh != texel->mesh) &&
        lie_apart(map, texel, other, TEAR_DISTANCE))
      return other;
  }
  return NULL;
}

static void fill_texel(struct texel_map *map, const struct flat_triangle *flat, double x, double y,
                       struct texel *texel) {
  double dx = x - flat->x[0], dy = y - flat->y[0];
  double u = (dy * (flat->x[2] - flat->x[0]) - dx * (flat->y[2] - flat->y[0])) * flat->per_area;
  double v = (dx * (flat->y[1] - flat->y[0]) - dy * (flat->x[1] - flat->x[0])) * flat->per_area;
  if (u < -1e-9 || v < -1e-9 || u + v > 1 + 1e-9)
    return;
  struct texel inside = {
      flat->texel.triangle, {(float)u, (float)v}, TEXEL_INSIDE, flat->texel.mesh};
  if (texel->nearness) {
    texel->contested |= lie_apart(map, texel, &inside, OVERLAP_DISTANCE);
    return;
  }
  *texel = inside;
  map->inside_count++;
}

static void pad_texel(const struct flat_triangle *flat, double x, double y, struct texel *texel) {
  for (int k = 0; k < 3; k++) {
    int next = (k + 1) % 3;
    double ex = flat->x[next] - flat->x[k], ey = flat->y[next] - flat->y[k];
    double dx = x - flat->x[k], dy = y - flat->y[k], weights[3] = {0};
    double along = (dx * ex + dy * ey) / (ex * ex + ey * ey);
    weights[next] = CLAMPED(along, 0, 1);
    weights[k] = 1 - weights[next];
    dx -= weights[next] * ex;
    dy -= weights[next] * ey;
    uint16_t nearness = nearness_at(sqrt(dx * dx + dy * dy));
    if (nearness > texel->nearness)
      *texel = (struct texel){
          flat->texel.triangle, {(float)weights[1], (float)weights[2]}, nearness, flat->texel.mesh};
  }
}

// Where the triangle is, from left to right, between two heights.
static void find_span(const struct flat_triangle *flat, double top, double bottom, double span[2]) {
  span[0] = INFINITY;
  span[1] = -INFINITY;
  for (int k = 0; k < 3; k++) {
    double x0 = flat->x[k], y0 = flat->y[k], x1 = flat->x[(k + 1) % 3], y1 = flat->y[(k + 1) % 3];
    if (LARGER(y0, y1) < top || SMALLER(y0, y1) > bottom)
      continue;
    double slope = y0 == y1 ? 0 : (x1 - x0) / (y1 - y0);
    double a = x0 + slope * (CLAMPED(y0, top, bottom) - y0);
    double b = x1 + slope * (CLAMPED(y1, top, bottom) - y1);
    span[0] = SMALLER(span[0], SMALLER(a, b));
    span[1] = LARGER(span[1], LARGER(a, b));
  }
}

static void scan_triangle(struct texel_map *map, int mesh, uint32_t triangle, bool padding) {
  double area = triangle_atlas_area(map->meshes[mesh], triangle), last = map->side - 1;
  if (area == 0)
    return;
  struct flat_triangle flat = {.per_area = 0.5 / (area * map->side * map->side),
                               .texel = {triangle, .mesh = (uint8_t)mesh}};
  double margin = padding ? TEXEL_PADDING : 1e-6, top = INFINITY, bottom = -INFINITY;
  for (int k = 0; k < 3; k++) {
    const float *uv = map->meshes[mesh]->corners[triangle][k].atlas_uv;
    flat.x[k] = (double)uv[0] * map->side - 0.5;
    flat.y[k] = (double)uv[1] * map->side - 0.5;
    top = SMALLER(top, flat.y[k] - margin);
    bottom = LARGER(bottom, flat.y[k] + margin);
  }
  for (int y = (int)ceil(LARGER(top, 0)); y <= SMALLER(bottom, last); y++) {
    double span[2];
    find_span(&flat, y - margin, y + margin, span);
    double right = SMALLER(span[1] + margin, last);
    for (int x = (int)ceil(CLAMPED(span[0] - margin, 0, last + 1)); x <= right; x++) {
      struct texel *texel = &map->texels[(size_t)y * map->side + x];
      if (!padding)
        fill_texel(map, &flat, x, y, texel);
      else if (texel->nearness != TEXEL_INSIDE)
        pad_texel(&flat, x, y, texel);
    }
  }
}

void texel_map_build(struct texel_map *map, struct mesh *const *meshes, int count, uint32_t side) {
  double area = 0, share = 0;
  for (int m = 0; m < count; m++) {
    area += mesh_area(meshes[m]);
    for (uint32_t t = 0; t < meshes[m]->triangle_count; t++)
      share += fabs(triangle_atlas_area(meshes[m], t));
  }
  *map = (struct texel_map){meshes, count, side,
                            .spacing = (float)(sqrt(area / fmax(share, 1e-9)) / side),
                            .texels = allocate((size_t)side * side, sizeof(struct texel))};
  for (int padding = 0; padding < 2; padding++)
    for (int m = 0; m < count; m++)
      for (uint32_t t = 0; t < meshes[m]->triangle_count; t++)
        scan_triangle(map, m, t, padding);
}

void texel_map_free(struct texel_map *map) {
  free(map->texels);
  *map = (struct texel_map){0};
}
