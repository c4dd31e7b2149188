#include "sim/geometry/conformal.h"

#include "protocol/support/memory.h"

#include <suitesparse/cs.h>

enum { FLOW_STEPS = 24 };
// For a surface of area 1.
#define FLOW_TIME 0.05
// Links that all pull fold far fewer triangles.
#define WEAKEST_LINK 0.02

// Of the surface as it was at the start, which is what keeps the flow conformal.
static cs_di *stiffness_matrix(const struct mesh *mesh) {
  int count = (int)mesh->vertex_count;
  cs_di *entries = cs_di_spalloc(count, count, 12 * (int)mesh->triangle_count, true, true);
  for (uint32_t t = 0; entries && t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    struct triangle_shape shape =
        triangle_shape(mesh->positions[v[0]], mesh->positions[v[1]], mesh->positions[v[2]], 0.02);
    for (int k = 0; k < 3; k++) {
      int a = (int)v[(k + 1) % 3], b = (int)v[(k + 2) % 3];
      double weight = FLOW_TIME * fmax(shape.cotangents[k] / 2, WEAKEST_LINK);
      cs_di_entry(entries, a, a, weight);
      cs_di_entry(entries, b, b, weight);
      cs_di_entry(entries, a, b, -weight);
      cs_di_entry(entries, b, a, -weight);
    }
  }
  cs_di *matrix = cs_di_compress(entries);
  cs_di_spfree(entries);
  return cs_di_dupl(matrix) ? matrix : cs_di_spfree(matrix);
}

// Also centres the surface and scales it to an area of 1, as the flow shrinks it.
static void weigh_vertices(const struct mesh *mesh, struct precise *places, double *masses) {
  double area = 0;
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    masses[v] = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    double own = precise_length(precise_product(precise_plus(places[v[1]], -1, places[v[0]]),
                                                precise_plus(places[v[2]], -1, places[v[0]])));
    for (int k = 0; k < 3; k++)
      masses[v[k]] += own / 6;
    area += own / 2;
  }
  struct precise centre = {0};
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    masses[v] /= area;
    centre = precise_plus(centre, masses[v], places[v]);
  }
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    places[v] = precise_scaled(precise_plus(places[v], -1, centre), 1 / sqrt(area));
}

static double *coordinate(struct precise *place, int axis) {
  return axis == 0 ? &place->x : axis == 1 ? &place->y : &place->z;
}

// Solves (masses + stiffness) · next = masses · places.
static bool flow(const cs_di *stiffness, const cs_dis *order, const double *masses,
                 struct precise *places) {
  int count = stiffness->n;
  cs_di system = *stiffness;
  system.x = duplicate(stiffness->x, (size_t)stiffness->p[count], sizeof(double));
  for (int column = 0; column < count; column++)
    for (int at = system.p[column]; at < system.p[column + 1]; at++)
      system.x[at] += system.i[at] == column ? masses[column] : 0;
  cs_din *factor = cs_di_chol(&system, order);
  bool solved = factor;
  double *values = allocate((size_t)count, sizeof *values);
  for (int axis = 0; solved && axis < 3; axis++) {
    for (int v = 0; v < count; v++)
      values[order->pinv[v]] = masses[v] * *coordinate(&places[v], axis);
    cs_di_lsolve(factor->L, values);
    cs_di_ltsolve(factor->L, values);
    for (int v = 0; v < count; v++)
      *coordinate(&places[v], axis) = values[order->pinv[v]];
  }
  free(values);
  free(system.x);
  cs_di_nfree(factor);
  return solved;
}

bool conformal_map(const struct mesh *mesh, struct precise *places) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    places[v] = precise_from(mesh->positions[v]);
  double *masses = allocate(mesh->vertex_count, sizeof *masses);
  cs_di *stiffness = stiffness_matrix(mesh);
  cs_dis *order = cs_di_schol(1, stiffness);
  bool ok = stiffness && order;
  weigh_vertices(mesh, places, masses);
  for (int step = 0; ok && step < FLOW_STEPS; step++) {
    ok = flow(stiffness, order, masses, places);
    weigh_vertices(mesh, places, masses);
  }
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    places[v] = precise_unit(places[v]);
  cs_di_sfree(order);
  cs_di_spfree(stiffness);
  free(masses);
  return ok;
}
