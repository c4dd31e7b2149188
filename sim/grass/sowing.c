#include "sim/grass/sowing.h"

#include "sim/geometry/precise.h"
#include "sim/shapes/plant.h"

// Splitting stops here, whatever slivers a mesh has.
enum { EXTRA_PLOT_LIMIT = 400000, DEEPEST_SPLIT = 60 };

// A piece of a triangle, small enough to be sown evenly. Its corners are barycentric weights.
struct plot {
  vec3 corners[3];
  uint32_t part, triangle;
  float distance; // from the even box about the centre
  double share;
};

struct plots {
  const struct ground *ground;
  const struct grass_params *params;
  struct plot *items;
  size_t count, capacity, splits;
  double total;
};

static void locate(const struct ground_part *part, uint32_t triangle, const vec3 weights,
                   vec3 place, vec3 normal) {
  const struct mesh *mesh = &part->object->mesh;
  vec3 point = {0}, up = {0};
  for (int k = 0; k < 3; k++) {
    glm_vec3_muladds(mesh->positions[mesh->triangles[triangle][k]], weights[k], point);
    glm_vec3_muladds(mesh->corners[triangle][k].normal, weights[k], up);
  }
  ground_to_world(part, point, 1, place);
  ground_to_world(part, up, 0, normal);
  if (glm_vec3_norm2(normal) < 1e-6f)
    glm_vec3_copy(GLM_YUP, normal);
  glm_vec3_normalize(normal);
}

static void add_plot(struct plots *plots, struct plot plot, double area, int depth) {
  const struct grass_params *params = plots->params;
  vec3 places[3], normal, middle = {0}, centre;
  for (int k = 0; k < 3; k++) {
    locate(&plots->ground->parts[plot.part], plot.triangle, plot.corners[k], places[k], normal);
    glm_vec3_muladds(places[k], 1.0f / 3, middle);
  }
  int from = 0;
  float longest = 0;
  for (int k = 0; k < 3; k++) {
    float length = glm_vec3_distance(places[k], places[(k + 1) % 3]);
    from = length > longest ? k : from;
    longest = fmaxf(longest, length);
  }
  param_vector_to_floats(&params->centre, centre);
  for (int axis = 0; axis < 3; axis++)
    middle[axis] =
        fmaxf(fabsf(middle[axis] - centre[axis]) - (float)params->even.value[axis] / 2, 0);
  plot.distance = glm_vec3_norm(middle);
  double beyond = params->reach > 0 ? plot.distance - params->reach : -INFINITY;
  if (beyond > longest)
    return;
  bool coarse = (params->focus > 0 && longest > 0.2 * (plot.distance + params->focus)) ||
                (fabs(beyond) < longest && longest > 0.02 * params->reach);
  if (coarse && depth < DEEPEST_SPLIT && plots->splits++ < EXTRA_PLOT_LIMIT) {
    for (int half = 0; half < 2; half++) {
      struct plot piece = plot;
      glm_vec3_center(plot.corners[from], plot.corners[(from + 1) % 3],
                      piece.corners[(from + half) % 3]);
      add_plot(plots, piece, area / 2, depth + 1);
    }
  } else if (beyond <= 0) {
    double away = params->focus > 0 ? plot.distance / fmax(params->focus, 1e-3) : 0;
    plot.share = area / (1 + away * away);
    plots->total += plot.share;
    plots->items = reserve(plots->items, &plots->capacity, plots->count + 1, sizeof plot);
    plots->items[plots->count++] = plot;
  }
}

static int by_part_and_distance(const void *first, const void *second) {
  const struct plot *a = first, *b = second;
  if (a->part != b->part)
    return a->part < b->part ? -1 : 1;
  if (a->distance != b->distance)
    return a->distance < b->distance ? -1 : 1;
  return (a->triangle > b->triangle) - (a->triangle < b->triangle);
}

static void make_space(struct sowing *sowing, int count) {
  *sowing = (struct sowing){allocate(count, sizeof(vec3)), allocate(count, sizeof(vec3))};
}

static void plant(struct sowing *sowing, uint32_t blade, const struct ground *ground,
                  struct plot *plot, uint64_t *random) {
  float across = sqrt(random_between(random, 0, 1)), along = random_between(random, 0, 1);
  vec3 weights;
  glm_vec3_lerp(plot->corners[1], plot->corners[2], along, weights);
  glm_vec3_lerp(plot->corners[0], weights, across, weights);
  locate(&ground->parts[plot->part], plot->triangle, weights, sowing->roots[blade],
         sowing->normals[blade]);
  sowing->firsts[plot->part + 1]++;
}

bool sow_by_area(struct sowing *sowing, const struct ground *ground,
                 const struct grass_params *params, uint64_t seed, struct error *error) {
  struct plots plots = {ground, params};
  for (int part = 0; part < ground->count; part++) {
    const struct mesh *mesh = &ground->parts[part].object->mesh;
    for (uint32_t t = 0; t < mesh->triangle_count; t++)
      add_plot(&plots, (struct plot){GLM_MAT3_IDENTITY_INIT, part, t},
               precise_length(precise_cross(mesh, t)), 0);
  }
  if (!plots.count)
    return REFUSE(error, ERROR_BAD_VALUE, "reach: no surface lies within %g m of the centre",
                  params->reach);
  qsort(plots.items, plots.count, sizeof *plots.items, by_part_and_distance);
  make_space(sowing, params->count);
  // One blade to each equal share of the total, so that no place is left bald by chance.
  struct plot *plot = plots.items;
  double passed = 0;
  for (int blade = 0; blade < params->count; blade++) {
    double ticket = (blade + random_between(&seed, 0, 1)) * plots.total / params->count;
    for (; passed + plot->share < ticket && plot + 1 < plots.items + plots.count; plot++)
      passed += plot->share;
    plant(sowing, blade, ground, plot, &seed);
  }
  for (int part = 0; part < ground->count; part++)
    sowing->firsts[part + 1] += sowing->firsts[part];
  free(plots.items);
  return true;
}

void sow_in_clumps(struct sowing *sowing, const struct ground *ground,
                   const struct grass_params *params, uint64_t seed, vec3 *clumps,
                   uint32_t clump_count) {
  struct footing *footings = allocate(params->count, sizeof *footings);
  vec3 middle, normal, place;
  for (uint32_t blade = 0, last = UINT32_MAX; blade < (uint32_t)params->count; blade++) {
    uint32_t clump = (uint32_t)((uint64_t)blade * clump_count / params->count);
    if (clump != last) {
      struct footing footing = ground_nearest(ground, clumps[last = clump]);
      locate(footing.part, footing.hit.triangle, footing.hit.weights, middle, normal);
    }
    plant_lean(normal, GLM_PI_2f, random_between(&seed, 0, 2 * M_PI), place);
    glm_vec3_scale(place, random_between(&seed, 0, params->clump_radius), place);
    glm_vec3_add(place, middle, place);
    footings[blade] = ground_nearest(ground, place);
  }
  make_space(sowing, params->count);
  uint32_t next = 0;
  for (int part = 0; part < ground->count; sowing->firsts[++part] = next) {
    for (const struct footing *at = footings; at < footings + params->count; at++) {
      if (at->part != &ground->parts[part])
        continue;
      locate(at->part, at->hit.triangle, at->hit.weights, sowing->roots[next],
             sowing->normals[next]);
      next++;
    }
  }
  free(footings);
}

void sowing_free(struct sowing *sowing) {
  free(sowing->roots);
  free(sowing->normals);
}
