#include "sim/geometry/inflate.h"

#include "protocol/support/memory.h"
#include "sim/geometry/mask_outline.h"
#include "sim/geometry/outline_fill.h"
#include "sim/geometry/topology.h"

#include <assert.h>
#include <suitesparse/cs.h>

// Links that all pull keep u above 0, whatever the triangles' shapes.
#define WEAKEST_LINK 1e-3
#define STRONGEST_LINK 1e3

// The flat shape in triangles. Its first vertices are its rim, in order.
struct sheet {
  struct mesh mesh;
  uint32_t rim_count;
};

// Two points of the rim have no height between them, so an edge from one to another across the
// shape would pinch the body. A long edge from the rim inwards would cut off the body's steepest
// part. Gives each half-edge the vertex that splits it, or 0.
static uint32_t *split_edges(struct sheet *sheet, const struct mesh *whole, double spacing) {
  uint32_t *twins = mesh_twins(whole),
           *middles = allocate(whole->triangle_count, 3 * sizeof *twins);
  for (uint32_t edge = 0; edge < 3 * whole->triangle_count; edge++) {
    uint32_t a = half_edge_start(whole, edge), b = half_edge_start(whole, half_edge_next(edge));
    if (twins[edge] == NO_TWIN || a > b || a >= sheet->rim_count ||
        (b >= sheet->rim_count &&
         glm_vec3_distance(whole->positions[a], whole->positions[b]) < 1.25 * spacing))
      continue;
    vec3 middle;
    glm_vec3_center(whole->positions[a], whole->positions[b], middle);
    middles[edge] = middles[twins[edge]] = mesh_add_vertex(&sheet->mesh, middle);
  }
  free(twins);
  return middles;
}

// Cuts off each corner that lies between two split edges, and fans out the rest.
static void add_split_triangle(struct mesh *mesh, const uint32_t corners[3],
                               const uint32_t middles[3]) {
  uint32_t rest[6] = {0}, count = 0, hub = 0;
  for (int k = 0; k < 3; k++) {
    if (middles[k] && middles[(k + 2) % 3])
      mesh_add_triangle(mesh, middles[(k + 2) % 3], corners[k], middles[k]);
    else
      rest[count++] = corners[k];
    if (middles[k])
      rest[hub = count++] = middles[k];
  }
  for (uint32_t i = 1; i + 1 < count; i++)
    mesh_add_triangle(mesh, rest[hub], rest[(hub + i) % count], rest[(hub + i + 1) % count]);
}

static struct sheet make_sheet(struct outline outline, double spacing) {
  struct outline_fill fill = outline_fill(outline, spacing);
  struct sheet sheet = {.rim_count = (uint32_t)outline.count};
  struct mesh whole = {0};
  for (uint32_t i = 0; i < fill.point_count; i++) {
    const vec3 point = {(float)fill.points[i][0], (float)fill.points[i][1], 0};
    mesh_add_vertex(&whole, point);
    mesh_add_vertex(&sheet.mesh, point);
  }
  for (uint32_t t = 0; t < fill.triangle_count; t++)
    mesh_add_triangle(&whole, fill.triangles[t][0], fill.triangles[t][1], fill.triangles[t][2]);
  uint32_t *middles = split_edges(&sheet, &whole, spacing);
  for (size_t t = 0; t < whole.triangle_count; t++)
    add_split_triangle(&sheet.mesh, whole.triangles[t], middles + 3 * t);
  free(middles);
  mesh_free(&whole);
  outline_fill_free(&fill);
  return sheet;
}

// Of the angle that faces a half-edge.
static double cotangent(const struct mesh *mesh, uint32_t edge) {
  float *apex = mesh->positions[half_edge_start(mesh, half_edge_previous(edge))];
  vec2 a, b;
  glm_vec2_sub(mesh->positions[half_edge_start(mesh, edge)], apex, a);
  glm_vec2_sub(mesh->positions[half_edge_start(mesh, half_edge_next(edge))], apex, b);
  return glm_vec2_dot(a, b) / fmax(fabsf(glm_vec2_cross(a, b)), 1e-9);
}

// A vertex's links, weighed by their squared lengths, add up to four times its Voronoi area. With
// that as its load, the answer for a disc is exact.
static double *solve_squared_heights(const struct sheet *sheet) {
  const struct mesh *mesh = &sheet->mesh;
  int rim = (int)sheet->rim_count, count = (int)mesh->vertex_count - rim;
  double *u = allocate(mesh->vertex_count, sizeof *u);
  uint32_t *twins = mesh_twins(mesh);
  cs_di *entries = cs_di_spalloc(count, count, 6 * (int)mesh->triangle_count, true, true);
  for (uint32_t edge = 0; edge < 3 * mesh->triangle_count; edge++) {
    int own = (int)half_edge_start(mesh, edge);
    int other = (int)half_edge_start(mesh, half_edge_next(edge));
    if (own < rim)
      continue;
    assert(twins[edge] != NO_TWIN);
    double weight = cotangent(mesh, edge) + cotangent(mesh, twins[edge]);
    weight = CLAMPED(weight, WEAKEST_LINK, STRONGEST_LINK);
    cs_di_entry(entries, own - rim, own - rim, weight);
    if (other >= rim)
      cs_di_entry(entries, own - rim, other - rim, -weight);
    u[own] += weight * glm_vec3_distance2(mesh->positions[own], mesh->positions[other]);
  }
  cs_di *matrix = cs_di_compress(entries);
  if (!cs_di_dupl(matrix) || !cs_di_cholsol(1, matrix, u + rim))
    abort(); // the matrix is positive definite, so memory has run out
  cs_di_spfree(entries);
  cs_di_spfree(matrix);
  free(twins);
  return u;
}

// On the side of +Z. They come from u, which is smooth, and not from its root, which is not.
static vec3 *find_normals(const struct sheet *sheet, const double *u) {
  const struct mesh *mesh = &sheet->mesh;
  vec3 *normals = allocate(mesh->vertex_count, sizeof *normals);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    vec3 lifted[3], cross;
    for (int k = 1; k < 3; k++) {
      glm_vec3_sub(mesh->positions[v[k]], mesh->positions[v[0]], lifted[k]);
      lifted[k][2] = (float)(u[v[k]] - u[v[0]]);
    }
    glm_vec3_cross(lifted[1], lifted[2], cross);
    for (int k = 0; k < 3; k++)
      glm_vec3_add(normals[v[k]], cross, normals[v[k]]);
  }
  for (uint32_t v = 0, rim = sheet->rim_count; v < mesh->vertex_count; v++) {
    normals[v][2] *= (float)(2 * sqrt(u[v]));
    if (v < rim) {
      const float *before = mesh->positions[(v + rim - 1) % rim],
                  *after = mesh->positions[(v + 1) % rim];
      glm_vec3_copy((vec3){after[1] - before[1], before[0] - after[0], 0}, normals[v]);
    }
    glm_vec3_normalize(normals[v]);
  }
  return normals;
}

// The mask's rows run down, so Y turns over, and with it the way that triangles wind.
static void add_sides(const struct sheet *sheet, const double *u, const struct mask *mask,
                      struct mesh *mesh) {
  const struct mesh *flat = &sheet->mesh;
  vec3 *normals = find_normals(sheet, u);
  for (int back = 0; back < 2; back++) {
    float side = back ? -1 : 1;
    uint32_t shift = back ? flat->vertex_count - sheet->rim_count : 0;
    for (uint32_t v = back ? sheet->rim_count : 0; v < flat->vertex_count; v++)
      mesh_add_vertex(
          mesh, (vec3){flat->positions[v][0], -flat->positions[v][1], side * (float)sqrt(u[v])});
    for (uint32_t t = 0; t < flat->triangle_count; t++) {
      uint32_t added = mesh_add_triangle(mesh, 0, 0, 0);
      for (int k = 0; k < 3; k++) {
        uint32_t v = flat->triangles[t][back ? k : 2 - k];
        struct corner *corner = &mesh->corners[added][k];
        mesh->triangles[added][k] = v < sheet->rim_count ? v : v + shift;
        glm_vec3_mul(normals[v], (vec3){1, -1, side}, corner->normal);
        glm_vec2_div(flat->positions[v], (vec2){(float)mask->width, (float)mask->height},
                     corner->uv);
      }
    }
  }
  free(normals);
}

void mesh_inflate(const struct mask *mask, int detail, struct mesh *mesh) {
  int length = mask_box_side(mask_bounds(mask));
  assert(detail >= 10 && length >= 8);
  double spacing = fmax((double)length / detail, 1);
  struct outline outline =
      mask_outline(mask, (struct tracing){CLAMPED(0.04 * spacing, 0.3, 1), spacing,
                                          .corner_limit = 20 * detail});
  struct sheet sheet = make_sheet(outline, spacing);
  double *u = solve_squared_heights(&sheet);
  *mesh = (struct mesh){.has_uv = true};
  add_sides(&sheet, u, mask, mesh);
  double low[2], high[2];
  outline_bounds(outline, low, high);
  double across = fmax(high[0] - low[0], high[1] - low[1]), most = 0;
  for (uint32_t v = 0; v < sheet.mesh.vertex_count; v++)
    most = fmax(most, u[v]);
  mesh_fit(mesh, (float)fmax(2 * sqrt(most) / across, 1)); // a square is thicker than it is wide
  free(u);
  mesh_free(&sheet.mesh);
  free((void *)outline.corners);
}

struct corner *mesh_vertex_corners(const struct mesh *mesh) {
  struct corner *corners = allocate(mesh->vertex_count, sizeof *corners);
  for (uint32_t edge = 0; edge < 3 * mesh->triangle_count; edge++)
    corners[half_edge_start(mesh, edge)] = mesh->corners[edge / 3][edge % 3];
  return corners;
}
