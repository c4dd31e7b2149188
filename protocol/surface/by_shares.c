// Without the field, normals come from the mesh. Round each vertex lies a patch of two rings of
// triangles, about as wide as the server's differences reach. Its mean normal is smooth, but
// belongs to its middle, and marching cubes leave vertices well off that. So each vertex's normal
// is interpolated between the middles.
#include "protocol/surface/surface_private.h"

typedef float vector __attribute__((vector_size(16), aligned(4)));

// Of a vertex's own triangles. They decide on a drop so small that all its middles are one.
#define LEAST_WEIGHT 0.05f

// Sums by area. The last lane of `middle` is the area.
struct patch {
  vector normal, middle;
};

static vector cross(vector a, vector b) {
  return (vector){a[1], a[2], a[0]} * (vector){b[2], b[0], b[1]} -
         (vector){a[2], a[0], a[1]} * (vector){b[1], b[2], b[0]};
}

static float dot(vector a, vector b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

size_t surface_shares_scratch_size(uint32_t count) {
  return count * (2 * sizeof(struct patch) + sizeof(vector));
}

static void add_to_corners(struct patch *patches, const uint32_t corners[3], struct patch part) {
  for (int k = 0; k < 3; k++) {
    patches[corners[k]].normal += part.normal;
    patches[corners[k]].middle += part.middle;
  }
}

static struct patch patch_of_triangle(const vector *places, const uint32_t corners[3]) {
  vector a = places[corners[0]], b = places[corners[1]], c = places[corners[2]];
  vector normal = cross(b - a, c - a);
  return (struct patch){normal, __builtin_sqrtf(dot(normal, normal)) / 3 * (a + b + c)};
}

static struct patch joined(const struct patch *patches, const uint32_t corners[3]) {
  struct patch a = patches[corners[0]], b = patches[corners[1]], c = patches[corners[2]];
  return (struct patch){a.normal + b.normal + c.normal, a.middle + b.middle + c.middle};
}

// Each triangle of middles counts by the square of its area, which also spares a division.
static void interpolate(const struct patch *patches, const uint32_t corners[3],
                        const vector *places, struct patch *sums) {
  struct patch a = patches[corners[0]], b = patches[corners[1]], c = patches[corners[2]];
  vector to_b = b.middle - a.middle, to_c = c.middle - a.middle, normal = cross(to_b, to_c);
  vector towards_b = cross(to_c, normal), towards_c = cross(normal, to_b);
  for (int k = 0; k < 3; k++) {
    vector offset = places[corners[k]] - a.middle;
    sums[corners[k]].normal += dot(normal, normal) * a.normal +
                               dot(offset, towards_b) * (b.normal - a.normal) +
                               dot(offset, towards_c) * (c.normal - a.normal);
  }
}

void surface_place_by_shares(const struct surface *surface, uint32_t triangle_count) {
  const struct lattice *lattice = &surface->lattice;
  static const struct lattice in_cells = {.spacing = 1};
  uint32_t count = surface->count;
  struct patch *rings = surface->scratch, *patches = rings + count;
  vector *places = (vector *)(patches + count);
  for (uint32_t i = 0; i < count; i++) {
    struct edge edge = edge_of(lattice, surface->crossings[i]);
    float place[3];
    place_vertex(lattice, edge, surface->shares[i], surface->places[i]);
    place_vertex(&in_cells, edge, surface->shares[i], place);
    places[i] = (vector){place[0], place[1], place[2], 1};
    rings[i] = patches[i] = (struct patch){{0}};
  }
  for (uint32_t t = 0; t < triangle_count; t++)
    add_to_corners(rings, surface->triangles[t], patch_of_triangle(places, surface->triangles[t]));
  for (uint32_t t = 0; t < triangle_count; t++)
    add_to_corners(patches, surface->triangles[t], joined(rings, surface->triangles[t]));
  for (uint32_t i = 0; i < count; i++) {
    float share = 1 / (patches[i].middle[3] + 1e-20f);
    patches[i] = (struct patch){share * patches[i].normal, share * patches[i].middle};
    rings[i].normal = LEAST_WEIGHT * share * rings[i].normal;
  }
  for (uint32_t t = 0; t < triangle_count; t++)
    interpolate(patches, surface->triangles[t], places, rings);
  for (uint32_t i = 0; i < count; i++) {
    vector sum = rings[i].normal;
    set_normal(edge_of(lattice, surface->crossings[i]), (float[3]){sum[0], sum[1], sum[2]},
               surface->normals[i]);
  }
}
