#include "sim/snowfall/columns.h"

#include "protocol/support/log.h"
#include "sim/geometry/precise.h"

#define NO_TRIANGLE UINT32_MAX
// A gap of less than this many cells is no gap: one thing stands on the other.
#define TOUCHING 0.01f

// How far each column has been walked down.
struct descent {
  float ceiling;
  int solids; // that it is inside
};

struct peeling {
  const struct scenery *scenery;
  const struct plan *plan;
  struct descent *descents;
  struct surface *found;
  size_t count, capacity;
};

static bool lay_plan(struct plan *plan, const struct scenery *scenery, int resolution,
                     struct error *error) {
  const float *low = scenery->low, *high = scenery->high;
  double width = (double)high[0] - low[0], length = (double)high[2] - low[2];
  double side = fmax(width, length) / resolution, farthest = 0;
  for (int axis = 0; axis < 3; axis++)
    farthest = fmax(farthest, fmaxf(fabsf(low[axis]), fabsf(high[axis])));
  if (!(side >= 1e-6 && side <= 1e6))
    return REFUSE(error, ERROR_BAD_VALUE,
                  "cells would be %.3g m wide; give the objects a \"size\" in metres", side);
  if (side < 2e-6 * farthest)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "cells of %.3g m cannot be told apart %.3g m from the origin; move the objects "
                  "nearer to it, or lower the resolution",
                  side, farthest);
  *plan = (struct plan){.side = side,
                        .columns = (int)fmax(round(width / side), 1),
                        .rows = (int)fmax(round(length / side), 1)};
  plan->corner[0] = low[0] + (width - plan->columns * side) / 2;
  plan->corner[1] = low[2] + (length - plan->rows * side) / 2;
  return true;
}

// From the triangle's plane, which is more exact than the depth map.
static float height_on(const struct mesh *mesh, uint32_t triangle, const vec3 normal,
                       const vec3 point) {
  const uint32_t *v = mesh->triangles[triangle];
  const float *a = mesh->positions[v[0]], *b = mesh->positions[v[1]], *c = mesh->positions[v[2]];
  float across = normal[0] * (point[0] - a[0]) + normal[2] * (point[2] - a[2]);
  float height = fabsf(normal[1]) > 1e-9f ? a[1] - across / normal[1] : a[1];
  return glm_clamp(height, fminf(a[1], fminf(b[1], c[1])), fmaxf(a[1], fmaxf(b[1], c[1])));
}

static void add_surface(struct peeling *peeling, struct surface surface) {
  peeling->found = reserve(peeling->found, &peeling->capacity, peeling->count + 1, sizeof surface);
  peeling->found[peeling->count++] = surface;
}

static void cross(struct peeling *peeling, uint32_t column, uint32_t triangle, bool faces_up) {
  const struct mesh *mesh = &peeling->scenery->mesh;
  struct scenery_face face = peeling->scenery->faces[triangle];
  struct descent *descent = &peeling->descents[column];
  struct surface surface = {.ceiling = descent->ceiling,
                            .column = column,
                            .object = face.object,
                            .takes_snow = face.takes_snow};
  vec3 point;
  plan_centre(peeling->plan, column, 0, point);
  precise_normal(mesh, triangle, surface.normal);
  surface.floor = height_on(mesh, triangle, surface.normal, point);
  if (surface.normal[1] < 0)
    glm_vec3_negate(surface.normal);
  if ((faces_up || !face.solid) && !descent->solids &&
      surface.ceiling - surface.floor > TOUCHING * peeling->plan->side)
    add_surface(peeling, surface);
  descent->solids += !face.solid ? 0 : faces_up ? 1 : -1;
  descent->ceiling = fminf(descent->ceiling, surface.floor);
}

static void prepare_overhead(struct overhead *overhead, struct gpu *gpu,
                             const struct peeling *peeling) {
  const struct mesh *mesh = &peeling->scenery->mesh;
  uint32_t count = 3 * mesh->triangle_count;
  vec3 *corners = allocate(count, sizeof *corners);
  for (uint32_t i = 0; i < count; i++)
    glm_vec3_copy(mesh->positions[mesh->triangles[i / 3][i % 3]], corners[i]);
  *overhead = (struct overhead){.bottom = peeling->scenery->bottom, .top = peeling->scenery->top};
  overhead_init(overhead, gpu, peeling->plan->columns, peeling->plan->rows, corners, count, NULL,
                mesh->triangle_count);
  free(corners);
}

// Each pass gives every column's next crossing: its depth, and its triangle with the side seen.
static bool peel(struct peeling *peeling, const struct simulation *simulation,
                 struct error *error) {
  struct gpu *gpu = simulation->gpu;
  const struct plan *plan = peeling->plan;
  struct overhead overhead;
  prepare_overhead(&overhead, gpu, peeling);
  struct kernel *kernel =
      kernel_load_raster(gpu, "snowfall/overhead.vert", "snowfall/peel.frag", NULL);
  GLuint maps[2] = {gpu_texture(gpu, GL_RG32UI, plan->columns, plan->rows, GL_NEAREST),
                    gpu_texture(gpu, GL_RG32UI, plan->columns, plan->rows, GL_NEAREST)};
  uint32_t(*crossings)[2] = allocate(plan_count(plan), sizeof *crossings), crossed = 1;
  for (int pass = 0; crossed && peeling->count <= SURFACE_LIMIT && !gpu_failed(gpu) &&
                     !progress_cancelled(simulation->progress);
       pass++) {
    progress_report(simulation->progress, "peeling layer %d for %s", pass + 1, simulation->name);
    glBindFramebuffer(GL_FRAMEBUFFER, overhead.framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, maps[pass % 2], 0);
    glDrawBuffer(GL_COLOR_ATTACHMENT0);
    glClearBufferuiv(GL_COLOR, 0, (const GLuint[]){UINT32_MAX, NO_TRIANGLE, 0, 0});
    glBindTexture(GL_TEXTURE_2D, maps[1 - pass % 2]);
    kernel_set(kernel, "first", pass == 0);
    overhead_clear(&overhead);
    overhead_draw(&overhead, kernel, plan, (const double[]){0, 0}, 0, 0,
                  peeling->scenery->mesh.triangle_count);
    glBindTexture(GL_TEXTURE_2D, maps[pass % 2]);
    glGetTexImage(GL_TEXTURE_2D, 0, GL_RG_INTEGER, GL_UNSIGNED_INT, crossings);
    crossed = 0;
    for (uint32_t i = 0; i < plan_count(plan); i++) {
      crossed += crossings[i][1] != NO_TRIANGLE;
      if (crossings[i][1] != NO_TRIANGLE && pass < PEEL_LIMIT)
        cross(peeling, i, crossings[i][1] / 2, crossings[i][1] % 2);
    }
    if (crossed && pass == PEEL_LIMIT) {
      log_warning("%s: over %.3g m², all that lies under the top %d faces is left out",
                  simulation->name, crossed * plan->side * plan->side, PEEL_LIMIT);
      break;
    }
  }
  free(crossings);
  glDeleteTextures(2, maps);
  overhead_release(&overhead);
  if (peeling->count > SURFACE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "it needs more than %d cells; lower the resolution",
                  SURFACE_LIMIT);
  return gpu_check(gpu, error);
}

static void sort_by_column(struct columns *columns, const struct peeling *peeling) {
  uint32_t count = plan_count(&columns->plan);
  uint32_t *ends = allocate(count + 2, sizeof *ends);
  for (size_t i = 0; i < peeling->count; i++)
    ends[peeling->found[i].column + 2]++;
  for (uint32_t i = 0; i < count; i++)
    ends[i + 2] += ends[i + 1];
  columns->surfaces = allocate(peeling->count, sizeof *columns->surfaces);
  for (size_t i = 0; i < peeling->count; i++)
    columns->surfaces[ends[peeling->found[i].column + 1]++] = peeling->found[i];
  columns->starts = ends;
}

bool columns_peel(struct columns *columns, const struct scenery *scenery,
                  const struct simulation *simulation, int resolution, struct error *error) {
  if (!lay_plan(&columns->plan, scenery, resolution, error))
    return false;
  uint32_t count = plan_count(&columns->plan);
  struct peeling peeling = {scenery, &columns->plan, allocate(count, sizeof(struct descent))};
  for (uint32_t i = 0; i < count; i++)
    peeling.descents[i].ceiling = FAR_AWAY;
  bool ok = peel(&peeling, simulation, error);
  for (uint32_t i = 0; ok && i < count; i++)
    add_surface(&peeling, (struct surface){-FAR_AWAY, peeling.descents[i].ceiling, .column = i});
  if (ok)
    sort_by_column(columns, &peeling);
  free(peeling.found);
  free(peeling.descents);
  return ok;
}

void columns_free(struct columns *columns) {
  free(columns->surfaces);
  free(columns->starts);
}
