#include "sim/geometry/texture_atlas.h"

#include "protocol/support/memory.h"
#include "sim/geometry/charts.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/texel_map.h"

#include <stb_rect_pack.h>

enum { SCALE_TRIALS = 11, UNFOLD_LIMIT = 12 };
#define LEAST_USED_SHARE 0.2
#define SPECK_TEXELS 1.5

// Later ones stretch and bleed more, and are for meshes of more pieces than the first can fit.
static const struct style {
  float tilt;
  int padding;
} styles[] = {{52, TEXEL_PADDING}, {72, TEXEL_PADDING}, {72, 1}};

struct layout {
  struct mesh *const *meshes;
  struct charts *charts; // by mesh
  int mesh_count, side;
  struct style style;
  double area, scale; // texels to a unit of length
  stbrp_rect *boxes;  // of all charts but the specks, in order
  size_t box_count, box_capacity;
};

static bool is_spread_out(const struct mesh *mesh) {
  double share = 0, starved = 0, area = mesh_area(mesh);
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    share += fabs(triangle_atlas_area(mesh, t));
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    double own = precise_length(precise_cross(mesh, t)) / 2 / area;
    starved += fabs(triangle_atlas_area(mesh, t)) < share * own / 25 ? own : 0;
  }
  return share >= LEAST_USED_SHARE && share < 1.001 && starved < 0.001;
}

bool texture_atlas_adopt(struct mesh *mesh, uint32_t side) {
  bool ok = mesh->has_uv;
  for (uint32_t i = 0; ok && i < 3 * mesh->triangle_count; i++) {
    struct corner *corner = &mesh->corners[i / 3][i % 3];
    glm_vec2_copy(corner->uv, corner->atlas_uv);
    ok = fabsf(corner->uv[0] - 0.5f) <= 0.5001f && fabsf(corner->uv[1] - 0.5f) <= 0.5001f;
  }
  if (!ok || !is_spread_out(mesh))
    return false;
  struct texel_map map;
  texel_map_build(&map, &mesh, 1, side);
  for (size_t i = 0; ok && i < (size_t)side * side; i++)
    ok = !map.texels[i].contested && !texel_torn_from(&map, i);
  texel_map_free(&map);
  mesh->has_atlas_uv = ok;
  return ok;
}

static bool pack_at(struct layout *layout, double scale) {
  double taken = 0;
  layout->box_count = 0;
  for (int m = 0; m < layout->mesh_count; m++) {
    for (size_t c = 0; c < layout->charts[m].count; c++) {
      const struct chart *chart = &layout->charts[m].items[c];
      if (chart->anchor != NO_ANCHOR)
        continue;
      int sides[2];
      for (int k = 0; k < 2; k++)
        sides[k] =
            (int)CLAMPED(ceil(chart->size[k] * scale), 1, layout->side) + 2 * layout->style.padding;
      taken += (double)sides[0] * sides[1];
      layout->boxes = reserve(layout->boxes, &layout->box_capacity, layout->box_count + 1,
                              sizeof *layout->boxes);
      layout->boxes[layout->box_count++] = (stbrp_rect){.w = sides[0], .h = sides[1]};
    }
  }
  if (taken > (double)layout->side * layout->side)
    return false;
  stbrp_context packer;
  stbrp_node *nodes = allocate(layout->side, sizeof *nodes);
  stbrp_init_target(&packer, layout->side, layout->side, nodes, layout->side);
  bool fits = stbrp_pack_rects(&packer, layout->boxes, (int)layout->box_count);
  free(nodes);
  return fits;
}

static bool pack_as_large_as_fits(struct layout *layout) {
  double low = 0, high = 1.3 * layout->side / sqrt(layout->area);
  for (int trial = 0; trial < SCALE_TRIALS; trial++) {
    double middle = (low + high) / 2;
    *(pack_at(layout, middle) ? &low : &high) = middle;
  }
  layout->scale = low;
  return low > 0 && pack_at(layout, low);
}

static void place_chart(const struct layout *layout, int m, const struct chart *chart,
                        const stbrp_rect *box) {
  struct mesh *mesh = layout->meshes[m];
  for (uint32_t i = 0; i < 3 * chart->count; i++) {
    uint32_t t = layout->charts[m].order[chart->first + i / 3];
    float *uv = mesh->corners[t][i % 3].atlas_uv;
    if (!box) {
      glm_vec2_copy(mesh->corners[chart->anchor / 3][chart->anchor % 3].atlas_uv, uv);
      continue;
    }
    chart_project(chart, mesh->positions[mesh->triangles[t][i % 3]], uv);
    uv[0] = (float)((box->x + layout->style.padding + uv[0] * layout->scale) / layout->side);
    uv[1] = (float)((box->y + layout->style.padding + uv[1] * layout->scale) / layout->side);
  }
}

static void place_charts(const struct layout *layout) {
  const stbrp_rect *box = layout->boxes;
  for (int m = 0; m < layout->mesh_count; m++) {
    const struct charts *charts = &layout->charts[m];
    for (size_t c = 0; c < charts->count; c++)
      if (charts->items[c].anchor == NO_ANCHOR)
        place_chart(layout, m, &charts->items[c], box++);
    for (size_t c = 0; c < charts->count; c++)
      if (charts->items[c].anchor != NO_ANCHOR)
        place_chart(layout, m, &charts->items[c], NULL);
    layout->meshes[m]->has_atlas_uv = true;
  }
}

static struct chart *chart_at(const struct layout *layout, const struct texel *texel) {
  const struct charts *charts = &layout->charts[texel->mesh];
  return &charts->items[charts->of_triangle[texel->triangle]];
}

// A piece can face one way and still wind over itself, as a ramp does.
static bool find_folds(const struct layout *layout) {
  struct texel_map map;
  texel_map_build(&map, layout->meshes, layout->mesh_count, (uint32_t)layout->side);
  bool any = false;
  for (size_t i = 0; i < (size_t)map.side * map.side; i++) {
    const struct texel *texel = &map.texels[i], *other = texel_torn_from(&map, i);
    if (texel->contested || (other && chart_at(layout, other) == chart_at(layout, texel)))
      any = chart_at(layout, texel)->folded = true;
  }
  texel_map_free(&map);
  return any;
}

static bool cut_and_pack(struct layout *layout) {
  bool fits = false;
  for (size_t s = 0; s < COUNT_OF(styles); s++) {
    layout->style = styles[s];
    for (int m = 0; m < layout->mesh_count; m++)
      charts_grow(&layout->charts[m], styles[s].tilt,
                  (float)(SPECK_TEXELS * sqrt(layout->area) / layout->side));
    fits = pack_as_large_as_fits(layout);
    if (fits && pow(layout->scale / layout->side, 2) * layout->area >= LEAST_USED_SHARE)
      break;
    // A long, thin mesh leaves much unused whatever the style.
    if (fits && layout->box_count * 200 < (size_t)layout->side * layout->side)
      break;
  }
  return fits;
}

static bool lay_out(struct layout *layout, struct progress *progress, struct error *error) {
  if (!(layout->area > 0))
    return REFUSE(error, ERROR_BAD_VALUE, "the mesh has no surface to map");
  for (int round = 0; round <= UNFOLD_LIMIT; round++) {
    progress_report(progress, "laying out the texture atlas");
    if (progress_cancelled(progress))
      return REFUSE(error, ERROR_UNAVAILABLE, "the load was called off");
    if (!cut_and_pack(layout))
      return REFUSE(error, ERROR_TOO_LARGE,
                    "the surface cannot be mapped: its %zu pieces do not fit into %d × %d texels; "
                    "raise the resolution or simplify the model",
                    layout->box_count, layout->side, layout->side);
    place_charts(layout);
    if (!find_folds(layout))
      return true;
    for (int m = 0; m < layout->mesh_count; m++)
      charts_unfold(&layout->charts[m]);
  }
  return REFUSE(error, ERROR_UNSUPPORTED,
                "the surface cannot be mapped: it winds over itself too often; cut it into parts");
}

bool texture_atlas_make(struct mesh *const *meshes, int count, uint32_t side,
                        struct progress *progress, struct error *error) {
  struct layout layout = {meshes, allocate(count, sizeof(struct charts)), count, (int)side};
  for (int m = 0; m < count; m++) {
    charts_init(&layout.charts[m], meshes[m]);
    layout.area += mesh_area(meshes[m]);
  }
  bool ok = lay_out(&layout, progress, error);
  for (int m = 0; m < count; m++)
    charts_free(&layout.charts[m]);
  free(layout.charts);
  free(layout.boxes);
  return ok;
}
