// With σ₁ and σ₂ the stretches from surface to sphere, a triangle's energy is its area times
// CROWDING · (σ₁² + σ₂²) + 1/σ₁² + 1/σ₂². The second part punishes starved limbs, and is infinite
// for a triangle about to turn over. Each vertex in turn takes a Newton step.
#include "sim/geometry/sphere_relax.h"

#include "protocol/support/memory.h"

#define CROWDING 0.5
// Going past each vertex's own best place spreads a change faster.
#define OVERSHOOT 1.6
enum { HALVING_LIMIT = 8 };

// One of the triangles round the vertex that is moving, to its neighbours b and c.
struct wedge {
  struct precise b, c, area_gradient;
  double pull_b, pull_c, rim, area;
};

// Twice the Dirichlet energy: 2 · area · (σ₁² + σ₂²).
static double stretch_of(const struct wedge *wedge, struct precise to_b, struct precise to_c) {
  return wedge->pull_b * precise_dot(to_b, to_b) + wedge->pull_c * precise_dot(to_c, to_c) +
         wedge->rim;
}

static double energy_at(const struct wedge *wedges, uint32_t count, struct precise place) {
  double energy = 0;
  for (const struct wedge *wedge = wedges; wedge < wedges + count; wedge++) {
    double covered = precise_dot(place, wedge->area_gradient), ratio = wedge->area / covered;
    if (!(covered > 1e-15))
      return INFINITY;
    energy +=
        stretch_of(wedge, precise_plus(wedge->b, -1, place), precise_plus(wedge->c, -1, place)) *
        (CROWDING + ratio * ratio);
  }
  return energy;
}

// Along two tangents. `mixed` is the part of the second derivative that may make it indefinite.
struct slope {
  double energy, gradient[2], curvature[3], mixed[3];
};

static void add_wedge(struct slope *slope, const struct wedge *wedge, struct precise place,
                      const struct precise tangents[2]) {
  struct precise to_b = precise_plus(wedge->b, -1, place), to_c = precise_plus(wedge->c, -1, place);
  struct precise pull = precise_plus(precise_scaled(to_b, wedge->pull_b), wedge->pull_c, to_c);
  double inverse = 1 / precise_dot(place, wedge->area_gradient);
  double squeeze = wedge->area * wedge->area * inverse * inverse, weight = CROWDING + squeeze;
  double stretch = stretch_of(wedge, to_b, to_c), d_stretch[2], d_area[2];
  slope->energy += stretch * weight;
  for (int i = 0; i < 2; i++) {
    d_stretch[i] = -2 * precise_dot(pull, tangents[i]);
    d_area[i] = inverse * precise_dot(wedge->area_gradient, tangents[i]);
    slope->gradient[i] += weight * d_stretch[i] - 2 * stretch * squeeze * d_area[i];
    for (int j = 0; j <= i; j++) {
      slope->curvature[i + j] += 6 * stretch * squeeze * d_area[i] * d_area[j] +
                                 (i == j ? 2 * weight * (wedge->pull_b + wedge->pull_c) : 0);
      slope->mixed[i + j] -= 2 * squeeze * (d_stretch[i] * d_area[j] + d_stretch[j] * d_area[i]);
    }
  }
}

static struct precise improve(const struct wedge *wedges, uint32_t count, struct precise place) {
  struct precise tangents[2] = {precise_unit(precise_product(
      place, fabs(place.x) < 0.7 ? (struct precise){1, 0, 0} : (struct precise){0, 1, 0}))};
  tangents[1] = precise_product(place, tangents[0]);
  struct slope slope = {0};
  for (uint32_t i = 0; i < count; i++)
    add_wedge(&slope, &wedges[i], place, tangents);
  double whole[3];
  for (int i = 0; i < 3; i++)
    whole[i] = slope.curvature[i] + slope.mixed[i];
  const double *h =
      whole[0] > 0 && whole[0] * whole[2] > whole[1] * whole[1] ? whole : slope.curvature;
  const double *g = slope.gradient;
  struct precise step = precise_plus(precise_scaled(tangents[0], h[1] * g[1] - h[2] * g[0]),
                                     h[1] * g[0] - h[0] * g[1], tangents[1]);
  double length = OVERSHOOT / (h[0] * h[2] - h[1] * h[1]);
  for (int i = 0; i < HALVING_LIMIT; i++, length /= 2) {
    struct precise moved = precise_unit(precise_plus(place, length, step));
    if (energy_at(wedges, count, moved) <= slope.energy * (1 + 1e-12))
      return moved;
  }
  return place;
}

static struct triangle_shape *measure_triangles(const struct level *level) {
  const struct mesh *mesh = &level->mesh;
  struct triangle_shape *shapes = allocate(mesh->triangle_count, sizeof *shapes);
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const uint32_t *v = mesh->triangles[t];
    // A coarse level's slivers are accidents, and would only hold their neighbours back.
    shapes[t] = triangle_shape(mesh->positions[v[0]], mesh->positions[v[1]], mesh->positions[v[2]],
                               level->finer ? 0.02 : 1e-3);
    shapes[t].area = 4 * M_PI * level->shares[t];
  }
  return shapes;
}

static uint32_t gather(const struct level *level, const struct triangle_shape *shapes,
                       const struct precise *places, uint32_t vertex, struct wedge *wedges) {
  uint32_t count = level_valence(level, vertex);
  for (uint32_t i = 0; i < count; i++) {
    uint32_t spoke = level->spokes[level->starts[vertex] + i];
    uint32_t own = spoke % 3, second = (spoke + 1) % 3, third = (spoke + 2) % 3;
    const struct triangle_shape *shape = &shapes[spoke / 3];
    const uint32_t *v = level->mesh.triangles[spoke / 3];
    struct precise b = places[v[second]], c = places[v[third]], rim = precise_plus(c, -1, b);
    wedges[i] = (struct wedge){b,
                               c,
                               precise_scaled(precise_product(b, rim), 0.5),
                               shape->cotangents[third],
                               shape->cotangents[second],
                               shape->cotangents[own] * precise_dot(rim, rim),
                               shape->area};
  }
  return count;
}

void sphere_relax(const struct level *level, struct precise *places, int sweeps) {
  struct triangle_shape *shapes = measure_triangles(level);
  struct wedge *wedges = allocate(level->largest_valence, sizeof *wedges);
  for (int sweep = 0; sweep < sweeps; sweep++)
    for (uint32_t v = 0; v < level->mesh.vertex_count; v++)
      places[v] = improve(wedges, gather(level, shapes, places, v, wedges), places[v]);
  free(wedges);
  free(shapes);
}

// The vertex that it merged into sees all of its ring, so there is space just inside that corner.
static bool put_back(const struct wedge *wedges, uint32_t count, struct precise corner,
                     struct precise *place) {
  struct precise middle = {0}, inwards = {0};
  double reach = 0;
  for (const struct wedge *wedge = wedges; wedge < wedges + count; wedge++) {
    middle = precise_plus(middle, 1, wedge->b);
    double to_b = precise_length(precise_plus(wedge->b, -1, corner));
    reach = fmax(reach, to_b);
    if (to_b == 0 || precise_length(precise_plus(wedge->c, -1, corner)) == 0)
      inwards = precise_plus(inwards, 1, precise_unit(wedge->area_gradient));
  }
  *place = precise_unit(middle);
  double least = energy_at(wedges, count, *place);
  for (int halvings = 1; halvings < 50; halvings++) {
    struct precise tried =
        precise_unit(precise_plus(corner, ldexp(reach, -halvings), precise_unit(inwards)));
    double energy = energy_at(wedges, count, tried);
    if (energy >= least && least < INFINITY)
      break;
    *place = tried;
    least = energy;
  }
  for (int i = 0; least < INFINITY && i < 3; i++)
    *place = improve(wedges, count, *place);
  return least < INFINITY;
}

bool sphere_refine(const struct level *level, struct precise *places) {
  uint32_t count = level->mesh.vertex_count, kept = level->coarser->mesh.vertex_count;
  for (uint32_t v = count; v--;)
    if (level->merged_into[v] == v)
      places[v] = places[--kept];
  struct triangle_shape *shapes = measure_triangles(level);
  struct wedge *wedges = allocate(level->largest_valence, sizeof *wedges);
  bool ok = true;
  for (uint32_t v = 0; ok && v < count; v++)
    if (level->merged_into[v] != v)
      ok = put_back(wedges, gather(level, shapes, places, v, wedges), places[level->merged_into[v]],
                    &places[v]);
  free(wedges);
  free(shapes);
  return ok;
}
