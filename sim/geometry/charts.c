#include "sim/geometry/charts.h"

#include "protocol/support/memory.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/topology.h"

#include <string.h>

#define NO_CHART UINT32_MAX
enum { TURNS_TRIED = 12 };

struct chart_seed {
  double area;
  uint32_t triangle;
};

static int largest_first(const void *first, const void *second) {
  const struct chart_seed *a = first, *b = second;
  if (a->area != b->area)
    return a->area > b->area ? -1 : 1;
  return a->triangle < b->triangle ? -1 : 1;
}

void charts_init(struct charts *charts, const struct mesh *mesh) {
  uint32_t count = mesh->triangle_count;
  *charts = (struct charts){mesh,
                            .order = allocate(count, sizeof(uint32_t)),
                            .of_triangle = allocate(count, sizeof(uint32_t)),
                            .twins = mesh_twins(mesh),
                            .seeds = allocate(count, sizeof(struct chart_seed)),
                            .layers = allocate(count, sizeof(uint32_t)),
                            .layer_count = 1};
  for (uint32_t t = 0; t < count; t++)
    charts->seeds[t] = (struct chart_seed){precise_length(precise_cross(mesh, t)), t};
  qsort(charts->seeds, count, sizeof *charts->seeds, largest_first);
}

void charts_free(struct charts *charts) {
  free(charts->items);
  free(charts->order);
  free(charts->of_triangle);
  free(charts->twins);
  free(charts->seeds);
  free(charts->layers);
}

static uint32_t corner_of(const struct charts *charts, const struct chart *chart, uint32_t i) {
  return 3 * charts->order[chart->first + i / 3] + i % 3;
}

static float *position_of(const struct charts *charts, const struct chart *chart, uint32_t i) {
  return charts->mesh->positions[half_edge_start(charts->mesh, corner_of(charts, chart, i))];
}

void chart_project(const struct chart *chart, const vec3 point, vec2 place) {
  place[0] = glm_vec3_dot((float *)point, (float *)chart->right) - chart->low[0];
  place[1] = glm_vec3_dot((float *)point, (float *)chart->down) - chart->low[1];
}

static struct chart turned(const struct charts *charts, struct chart chart, vec3 right) {
  vec2 low = {FLT_MAX, FLT_MAX}, high = {-FLT_MAX, -FLT_MAX}, place;
  glm_vec3_copy(right, chart.right);
  glm_vec3_cross(right, chart.axis, chart.down);
  glm_vec2_zero(chart.low);
  for (uint32_t i = 0; i < 3 * chart.count; i++) {
    chart_project(&chart, position_of(charts, &chart, i), place);
    glm_vec2_minv(low, place, low);
    glm_vec2_maxv(high, place, high);
  }
  glm_vec2_copy(low, chart.low);
  glm_vec2_sub(high, low, chart.size);
  return chart;
}

// Of nearly equal boxes the upright one wins. It is then laid on its long side, which packs better.
static void find_smallest_box(const struct charts *charts, struct chart *chart) {
  vec3 level, right;
  glm_vec3_crossn(fabsf(chart->axis[1]) > 0.99f ? (vec3){0, 0, -1} : GLM_YUP, chart->axis, level);
  *chart = turned(charts, *chart, level);
  for (int turn = 1; turn < TURNS_TRIED; turn++) {
    glm_vec3_copy(level, right);
    glm_vec3_rotate(right, GLM_PI_2f * (float)turn / TURNS_TRIED, chart->axis);
    struct chart other = turned(charts, *chart, right);
    if ((double)other.size[0] * other.size[1] < 0.98 * chart->size[0] * chart->size[1])
      *chart = other;
  }
  glm_vec3_copy(chart->down, right);
  if (chart->size[1] > 1.1f * chart->size[0])
    *chart = turned(charts, *chart, right);
}

static struct chart flood(struct charts *charts, uint32_t seed, uint32_t first,
                          float least_cosine) {
  struct chart chart = {first, 1, .anchor = NO_ANCHOR};
  uint32_t *members = charts->order + first;
  precise_normal(charts->mesh, seed, chart.axis);
  if (glm_vec3_norm2(chart.axis) == 0)
    chart.axis[2] = 1;
  members[0] = seed;
  charts->of_triangle[seed] = (uint32_t)charts->count;
  for (uint32_t i = 0; i < 3 * chart.count; i++) {
    uint32_t twin = charts->twins[corner_of(charts, &chart, i)], next = twin / 3;
    if (twin == NO_TWIN || charts->of_triangle[next] != NO_CHART ||
        charts->layers[next] != charts->layers[seed])
      continue;
    vec3 normal;
    precise_normal(charts->mesh, next, normal);
    if (glm_vec3_dot(normal, chart.axis) < least_cosine)
      continue;
    charts->of_triangle[next] = (uint32_t)charts->count;
    members[chart.count++] = next;
  }
  return chart;
}

static bool is_speck(const struct chart *chart, float speck) {
  return fmaxf(chart->size[0], chart->size[1]) < speck;
}

// A scan's noise makes thousands of specks, whose padding would fill the atlas.
static void anchor_specks(struct charts *charts, float speck) {
  for (struct chart *chart = charts->items; chart < charts->items + charts->count; chart++) {
    for (uint32_t i = 0; is_speck(chart, speck) && i < 3 * chart->count; i++) {
      uint32_t twin = charts->twins[corner_of(charts, chart, i)];
      if (twin != NO_TWIN && !is_speck(&charts->items[charts->of_triangle[twin / 3]], speck))
        chart->anchor = twin;
    }
  }
}

void charts_grow(struct charts *charts, float tilt, float speck) {
  uint32_t count = charts->mesh->triangle_count;
  memset(charts->of_triangle, 0xff, count * sizeof *charts->of_triangle);
  charts->count = 0;
  for (uint32_t i = 0, taken = 0; i < count; i++) {
    uint32_t seed = charts->seeds[i].triangle;
    if (charts->of_triangle[seed] != NO_CHART)
      continue;
    struct chart chart = flood(charts, seed, taken, cosf(glm_rad(tilt)));
    find_smallest_box(charts, &chart);
    taken += chart.count;
    charts->items = reserve(charts->items, &charts->capacity, charts->count + 1, sizeof chart);
    charts->items[charts->count++] = chart;
  }
  anchor_specks(charts, speck);
}

static float depth_of(const struct charts *charts, struct chart *chart, uint32_t member) {
  float sum = 0;
  for (uint32_t k = 0; k < 3; k++)
    sum += glm_vec3_dot(position_of(charts, chart, 3 * member + k), chart->axis);
  return sum;
}

void charts_unfold(struct charts *charts) {
  for (struct chart *chart = charts->items; chart < charts->items + charts->count; chart++) {
    if (!chart->folded)
      continue;
    float low = FLT_MAX, high = -FLT_MAX;
    for (uint32_t i = 0; i < chart->count; i++) {
      low = fminf(low, depth_of(charts, chart, i));
      high = fmaxf(high, depth_of(charts, chart, i));
    }
    for (uint32_t i = 0; i < chart->count; i++)
      charts->layers[charts->order[chart->first + i]] =
          charts->layer_count + (depth_of(charts, chart, i) > (low + high) / 2);
    charts->layer_count += 2;
  }
}
