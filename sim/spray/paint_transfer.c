#include "sim/spray/paint_transfer.h"

#include "protocol/support/memory.h"
#include "sim/geometry/bvh.h"
#include "sim/geometry/texel_map.h"
#include "sim/spray/canvas.h"
#include "sim/spray/surface.h"

#include <string.h>

#define PLACE_STEPS 65534.0f
// Of an object's size. Two meshes have one shape if nearly all of one is this near to the other.
#define TOLERANCE 0.01f
#define LEAST_MATCHED_SHARE 0.95
// Paint that goes from one wall to another is stretched at most this much more one way.
#define MOST_STRETCH 1.3f
// Of the area. Less faces one way on a mesh that is no single wall or floor.
#define LEAST_FACING_SHARE 0.6
enum { PROBE_LIMIT = 2000 };

// Stretches it to fill the unit cube, but along an axis where it is flat.
static void normalise(struct mesh *mesh) {
  vec3 low, high, size;
  mesh_bounds(mesh, low, high);
  glm_vec3_sub(high, low, size);
  float longest = fmaxf(glm_vec3_max(size), FLT_MIN);
  for (uint32_t v = 0; v < mesh->vertex_count; v++)
    for (int k = 0; k < 3; k++)
      mesh->positions[v][k] =
          (mesh->positions[v][k] - low[k]) / (size[k] > 1e-4f * longest ? size[k] : longest);
}

// How something that faces one way is seen by someone who stands upright before it.
struct elevation {
  vec3 right, down;
  vec2 low, size;
};

static bool find_elevation(const struct mesh *mesh, struct elevation *view) {
  vec3 sum = {0}, facing = {0};
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    vec3 cross;
    mesh_triangle_cross(mesh, t, cross);
    glm_vec3_add(sum, cross, sum);
  }
  int axis = 0;
  for (int k = 1; k < 3; k++)
    axis = fabsf(sum[k]) > fabsf(sum[axis]) ? k : axis;
  facing[axis] = sum[axis] < 0 ? -1 : 1;
  glm_vec3_copy(axis == 1 ? (vec3){0, 0, facing[1]} : (vec3){0, -1, 0}, view->down);
  glm_vec3_cross(facing, view->down, view->right);
  vec3 low, high;
  mesh_bounds(mesh, low, high);
  for (int k = 0; k < 2; k++) {
    float *along = k ? view->down : view->right;
    view->low[k] = fminf(glm_vec3_dot(low, along), glm_vec3_dot(high, along));
    view->size[k] = fabsf(glm_vec3_dot(high, along) - glm_vec3_dot(low, along));
  }
  return glm_vec3_norm(sum) / 2 > LEAST_FACING_SHARE * mesh_area(mesh) &&
         glm_vec3_distance(low, high) < 1e6f * fminf(view->size[0], view->size[1]);
}

// Lays it flat in the middle of the unit square, of whose sides it takes these shares.
static void lay_flat(struct mesh *mesh, struct elevation *view, const vec2 shares) {
  for (uint32_t v = 0; v < mesh->vertex_count; v++) {
    float *p = mesh->positions[v];
    vec2 place = {glm_vec3_dot(p, view->right), glm_vec3_dot(p, view->down)};
    for (int k = 0; k < 2; k++)
      p[k] = 0.5f + ((place[k] - view->low[k]) / view->size[k] - 0.5f) * shares[k];
    p[2] = 0;
  }
}

// The scene `spray` once had plain rectangles for walls and floor, which crossed at the corners. No
// paint could reach their edges, and those would show as bare seams.
static void trim_crossed_edges(const struct mesh *old, struct elevation *view, bool is_wall) {
  const float crossed = 0.06f;
  if (old->triangle_count != 2 || fminf(view->size[0], view->size[1]) < 2)
    return;
  float top = is_wall ? 0 : crossed;
  glm_vec2_add(view->low, (vec2){crossed, top}, view->low);
  glm_vec2_sub(view->size, (vec2){2 * crossed, top + crossed}, view->size);
}

// Puts all of the old face on the new one. False if either is no face, or if they are the same.
static bool overlay_faces(struct mesh *old, struct mesh *fresh) {
  struct elevation from, to;
  if (!find_elevation(old, &from) || !find_elevation(fresh, &to) ||
      !memcmp((const char *)&from, (const char *)&to, sizeof from))
    return false;
  trim_crossed_edges(old, &from, to.down[1] != 0);
  float widening = to.size[0] / to.size[1] * from.size[1] / from.size[0];
  lay_flat(old, &from,
           (vec2){fminf(MOST_STRETCH / widening, 1), fminf(MOST_STRETCH * widening, 1)});
  lay_flat(fresh, &to, (vec2){1, 1});
  return true;
}

static bool has_shape_of(const struct mesh *mesh, const struct bvh *other) {
  uint32_t probes = 0, matched = 0, stride = mesh->triangle_count / PROBE_LIMIT + 1;
  for (uint32_t t = 0; t < mesh->triangle_count; t += stride, probes++) {
    vec3 centre = {0};
    struct mesh_hit hit;
    for (int k = 0; k < 3; k++)
      glm_vec3_muladds(mesh->positions[mesh->triangles[t][k]], 1 / 3.0f, centre);
    matched += bvh_nearest(other, centre, TOLERANCE, &hit);
  }
  return matched >= LEAST_MATCHED_SHARE * probes;
}

static void find_old_place(const struct bvh *old, const vec3 point, float reach,
                           uint16_t old_place[2]) {
  struct mesh_hit hit;
  // Mostly it is the very same surface, and a short reach finds it much sooner.
  if (!bvh_nearest(old, point, 1e-5f, &hit) && !bvh_nearest(old, point, reach, &hit))
    return;
  for (int axis = 0; axis < 2; axis++) {
    float place = 0;
    for (int k = 0; k < 3; k++)
      place += hit.weights[k] * old->mesh->corners[hit.triangle][k].atlas_uv[axis];
    old_place[axis] = (uint16_t)(1 + lrintf(glm_clamp_zo(place) * PLACE_STEPS));
  }
}

static void find_old_places(struct paint_transfer *transfer, struct surface *from,
                            struct surface *to, const bool *on_room) {
  struct bvh olds[OBJECT_LIMIT] = {0};
  bool overlaid[OBJECT_LIMIT] = {0};
  for (int m = 0; m < to->count; m++) {
    for (int old = 0; old < from->count && !olds[m].mesh; old++) {
      if (strcmp(from->names[old], to->names[m]) != 0)
        continue;
      overlaid[m] = on_room[m] && overlay_faces(from->meshes[old], to->meshes[m]);
      if (!overlaid[m]) {
        normalise(from->meshes[old]);
        normalise(to->meshes[m]);
      }
      bvh_build(&olds[m], from->meshes[old]);
      if (!overlaid[m] && !has_shape_of(to->meshes[m], &olds[m]))
        bvh_free(&olds[m]);
    }
  }
  struct texel_map map;
  texel_map_build(&map, to->meshes, to->count, to->side);
  for (size_t i = 0; i < (size_t)to->side * to->side; i++) {
    if (!map.texels[i].nearness || !olds[map.texels[i].mesh].mesh)
      continue;
    vec3 point;
    texel_point(&map, &map.texels[i], point);
    int m = map.texels[i].mesh;
    find_old_place(&olds[m], point, overlaid[m] ? 1e-4f : 3 * TOLERANCE, transfer->old_places[i]);
  }
  texel_map_free(&map);
  for (int m = 0; m < to->count; m++)
    bvh_free(&olds[m]);
}

void paint_transfer_plan(struct paint_transfer *transfer, const struct bytes *from,
                         const struct bytes *to, uint32_t side, const bool *on_room) {
  *transfer = (struct paint_transfer){side, side};
  if (surface_checksum(from) == surface_checksum(to))
    return;
  transfer->old_places = allocate((size_t)side * side, sizeof *transfer->old_places);
  struct surface old, fresh = {0};
  struct error ignored;
  if (surface_decode(&old, from, &ignored) && surface_decode(&fresh, to, &ignored))
    find_old_places(transfer, &old, &fresh, on_room);
  transfer->from_side = old.side;
  surface_free(&old);
  surface_free(&fresh);
}

static bool covers(const struct mesh *mesh, const struct mesh *other) {
  struct bvh tree;
  bvh_build(&tree, mesh);
  bool covered = has_shape_of(other, &tree);
  bvh_free(&tree);
  return covered;
}

static bool are_alike(struct mesh *old, struct mesh *fresh) {
  vec3 low[2], high[2];
  mesh_bounds(old, low[0], high[0]);
  mesh_bounds(fresh, low[1], high[1]);
  float slack = TOLERANCE * glm_vec3_distance(low[0], high[0]);
  if (glm_vec3_distance(low[0], low[1]) > slack || glm_vec3_distance(high[0], high[1]) > slack)
    return false;
  normalise(old);
  normalise(fresh);
  return covers(old, fresh) && covers(fresh, old);
}

bool paint_transfer_moves_all(const struct bytes *from, const struct bytes *to) {
  struct surface old, fresh = {0};
  struct error ignored;
  bool all = surface_decode(&old, from, &ignored) && surface_decode(&fresh, to, &ignored) &&
             old.count == fresh.count;
  for (int m = 0; all && m < old.count; m++)
    all = !strcmp(old.names[m], fresh.names[m]) && are_alike(old.meshes[m], fresh.meshes[m]);
  surface_free(&old);
  surface_free(&fresh);
  return all;
}

static void sample(const uint8_t *picture, uint32_t side, const uint16_t old_place[2],
                   uint8_t rgba[4]) {
  uint32_t corner[2];
  float share[2], sum[4] = {0};
  for (int k = 0; k < 2; k++) {
    float at =
        glm_clamp((float)(old_place[k] - 1) / PLACE_STEPS * (float)side - 0.5f, 0, (float)side - 1);
    corner[k] = SMALLER((uint32_t)at, side - 2);
    share[k] = at - (float)corner[k];
  }
  for (uint32_t i = 0; i < 4; i++) {
    const uint8_t *texel = picture + 4 * ((size_t)(corner[1] + i / 2) * side + corner[0] + i % 2);
    if (!texel[3])
      continue;
    float weight = (i % 2 ? share[0] : 1 - share[0]) * (i / 2 ? share[1] : 1 - share[1]);
    struct tint tint = tint_from_rgba(texel);
    for (int k = 0; k < 4; k++)
      sum[k] += weight * (float)tint.value[k];
  }
  tint_to_rgba((struct tint){{sum[0], sum[1], sum[2], sum[3]}}, rgba);
}

void paint_transfer_apply(const struct paint_transfer *transfer, const uint8_t *from, uint8_t *to) {
  size_t count = (size_t)transfer->to_side * transfer->to_side;
  if (!transfer->old_places) {
    memcpy(to, from, 4 * count);
    return;
  }
  memset(to, 0, 4 * count);
  for (size_t i = 0; i < count; i++)
    if (transfer->old_places[i][0])
      sample(from, transfer->from_side, transfer->old_places[i], to + 4 * i);
}

void paint_transfer_free(struct paint_transfer *transfer) {
  free(transfer->old_places);
  transfer->old_places = NULL;
}
