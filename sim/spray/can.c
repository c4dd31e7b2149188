#include "sim/spray/can.h"

#include "sim/spray/params.h"

#include <assert.h>

enum { BATCH_TILES = 1024, LEAST_MAP_SIDE = 32 };
#define WIDEST_TANGENT 16.0f
#define COARSEST_PIXEL 0.002f // radians
#define STENCIL_SOFTNESS 0.08

// Work, in units of one texel's.
#define SEARCH_WORK 500.0
#define PASS_WORK 8000.0
#define PIXEL_WORK 0.15
#define TRIANGLE_WORK 4.0

// Drivers may compile at the first real use, which the first touch should not wait for.
static void warm_up(struct can *can) {
  const struct mesh_patches *own = &can->geometry.meshes[0];
  if (!own->bounds.count)
    return;
  struct ball *ball = own->bounds.items;
  struct sweep sweep = {.chord = 0.01f};
  glm_vec3_negate_to(own->patches->axis, sweep.from);
  glm_vec3_copy(sweep.from, sweep.to);
  glm_vec3_copy(ball->centre, sweep.apex);
  glm_vec3_muladds(own->patches->axis, 2 * ball->radius + can->geometry.spacing, sweep.apex);
  sweep = sweep_transformed(&sweep, can->simulation->objects[0]->to_world);
  can_spray(can, &(struct pass){sweep, .stencil = NO_STENCIL});
  can_spray(can, &(struct pass){sweep, .stencil = 0});
  can_read_back(can);
}

void can_init(struct can *can, const struct simulation *simulation, const struct texel_map *map,
              const struct stencils *stencils) {
  struct gpu *gpu = simulation->gpu;
  can->simulation = simulation;
  can->plain = kernel_load(gpu, "spray/cover.comp", NULL);
  can->masked = kernel_load(gpu, "spray/cover.comp", "#define STENCIL");
  can->cover_buffer = gpu_buffer(gpu, sizeof *can->covers * BATCH_TILES, NULL);
  can->tile_buffer = gpu_buffer(gpu, BATCH_TILES * sizeof(uint32_t), NULL);
  int height = STENCIL_SIDE * stencils->count;
  can->stencils = gpu_texture(gpu, GL_R8, STENCIL_SIDE, height, GL_NEAREST);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, STENCIL_SIDE, height, GL_RED, GL_UNSIGNED_BYTE,
                  stencils->masks);
  texel_geometry_init(&can->geometry, gpu, map);
  depth_map_init(&can->depth_map, simulation);
  if (!gpu_failed(gpu))
    warm_up(can);
}

void can_free(struct can *can) {
  texel_geometry_free(&can->geometry);
  depth_map_free(&can->depth_map);
  free(can->sprayed);
  free(can->covers);
}

// Up is up, and for a can that points straight down, the front.
static void face_along(struct can_view *view, struct sweep sweep) {
  vec3 ahead;
  glm_vec3_add(sweep.from, sweep.to, ahead);
  glm_vec3_normalize(ahead);
  bool upright = hypotf(ahead[0], ahead[2]) > 1e-3f;
  mat4 pose = GLM_MAT4_IDENTITY_INIT;
  glm_vec3_crossn(ahead, upright ? GLM_YUP : (vec3){0, 0, ahead[1]}, pose[0]);
  glm_vec3_cross(pose[0], ahead, pose[1]);
  glm_vec3_copy(ahead, pose[2]);
  glm_vec3_copy(sweep.apex, pose[3]);
  glm_inv_tr(pose);
  glm_mat4_copy(pose, view->from_world);
}

static float tangent_of(float angle) {
  return tanf(fminf(angle, atanf(WIDEST_TANGENT)));
}

// Widens `seen`, the lowest and the highest tangents, to hold a ball in the can's space.
static void widen_to_hold(vec2 seen[2], const vec3 centre, float radius) {
  float nearest = LARGER(centre[2] - radius, 1e-12f), farthest = LARGER(centre[2] + radius, 1e-12f);
  for (int k = 0; k < 2; k++) {
    float low = centre[k] - radius, high = centre[k] + radius;
    seen[0][k] = fminf(seen[0][k], low / (low < 0 ? nearest : farthest));
    seen[1][k] = fmaxf(seen[1][k], high / (high > 0 ? nearest : farthest));
  }
}

// Finds the tiles in reach, and frames the depth map on them with pixels finer than their texels.
static size_t find_tiles_in_reach(struct can *can, struct sweep sweep, struct can_view *view) {
  vec2 seen[2] = {{FLT_MAX, FLT_MAX}, {-FLT_MAX, -FLT_MAX}};
  size_t count = 0;
  face_along(view, sweep);
  view->range = can->geometry.spacing;
  for (int m = 0; m < can->simulation->object_count; m++) {
    struct object *object = can->simulation->objects[m];
    struct mesh_patches *own = &can->geometry.meshes[m];
    struct sweep local = sweep_transformed(&sweep, object->to_local);
    uint32_t *reached = own->reached;
    uint32_t patch_count = balls_reached(&own->bounds, &local, INFINITY, reached);
    mat4 to_can;
    glm_mat4_mul(view->from_world, object->to_world, to_can);
    own->reached_count = 0;
    for (uint32_t i = 0; i < patch_count; i++) {
      struct ball ball = own->bounds.items[reached[i]];
      const struct patch *patch = &own->patches[reached[i]];
      if (patch_faces_away(patch, &ball, local.apex))
        continue;
      glm_mat4_mulv3(to_can, ball.centre, 1, ball.centre);
      widen_to_hold(seen, ball.centre, ball.radius);
      view->range = fmaxf(view->range, glm_vec3_norm(ball.centre) + ball.radius);
      if (!own->reached_count || reached[own->reached_count - 1] != patch->tile)
        reached[own->reached_count++] = patch->tile;
    }
    count += own->reached_count;
  }
  float widest =
      tangent_of(2 * asinf(sweep.chord / 2) + asinf(glm_vec3_distance(sweep.from, sweep.to) / 2));
  for (int k = 0; k < 2; k++) {
    float low = CLAMPED(seen[0][k], -widest, widest), high = CLAMPED(seen[1][k], -widest, widest);
    view->window[k] = (low + high) / 2;
    view->window[2 + k] = fmaxf(0.55f * (high - low), 1e-3f); // with a pixel to spare
  }
  float pixel = fminf(0.7f * can->geometry.spacing / view->range, COARSEST_PIXEL);
  float side = 2 * fmaxf(view->window[2], view->window[3]) / pixel;
  view->side = (int)fminf(fmaxf(side, LEAST_MAP_SIDE), DEPTH_MAP_SIDE_LIMIT);
  return count;
}

static struct kernel *set_up_cover(struct can *can, const struct pass *pass,
                                   const struct can_view *view) {
  const struct spray_params *params = can->simulation->params;
  struct kernel *kernel = pass->stencil == NO_STENCIL ? can->plain : can->masked;
  struct sweep sweep = sweep_transformed(&pass->sweep, view->from_world);
  kernel_set(kernel, "map_side", view->side);
  kernel_set_floats(kernel, "from", sweep.from, 1);
  kernel_set_floats(kernel, "to", sweep.to, 1);
  kernel_set(kernel, "chord", sweep.chord);
  kernel_set(kernel, "flow", pass->flow);
  kernel_set(kernel, "laid", pass->laid);
  kernel_set(kernel, "dwell", pass->dwell);
  kernel_set(kernel, "softness", pass->stencil == NO_STENCIL ? params->softness : STENCIL_SOFTNESS);
  kernel_set(kernel, "grain", params->grain);
  kernel_set(kernel, "seed", pass->seed);
  kernel_set(kernel, "stencil", pass->stencil);
  kernel_set(kernel, "stencil_scale", 1 / tangent_of(2 * asinf(sweep.chord / 2)));
  glBindImageTexture(0, can->geometry.places, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA32F);
  glBindImageTexture(1, can->geometry.normals, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RG32UI);
  glBindImageTexture(2, can->depth_map.texture, 0, GL_FALSE, 0, GL_READ_ONLY, GL_R32F);
  glBindImageTexture(3, can->stencils, 0, GL_FALSE, 0, GL_READ_ONLY, GL_R8);
  return kernel;
}

static void cover_batch(struct can *can, struct kernel *kernel, const struct mesh_patches *own,
                        uint32_t first, uint32_t count, struct tint tint) {
  uint32_t corners[BATCH_TILES], across = can->geometry.tiles_across;
  can->sprayed = reserve(can->sprayed, &can->sprayed_capacity, can->sprayed_count + count,
                         sizeof *can->sprayed);
  for (uint32_t i = 0; i < count; i++) {
    uint32_t tile = own->reached[first + i];
    corners[i] = tile % across * TILE_SIDE | tile / across * TILE_SIDE << 16;
    can->sprayed[can->sprayed_count++] = (struct sprayed_tile){tile, tint};
  }
  gpu_write(can->tile_buffer, 0, count * sizeof *corners, corners);
  kernel_run(kernel, count * TILE_TEXELS, BUFFERS(can->tile_buffer, can->cover_buffer));
  staging_add(&can->staging, can->cover_buffer, 0, count * sizeof *can->covers);
}

double can_spray(struct can *can, const struct pass *pass) {
  const struct simulation *simulation = can->simulation;
  struct can_view view;
  size_t tile_count = find_tiles_in_reach(can, pass->sweep, &view);
  if (!tile_count)
    return SEARCH_WORK;
  size_t triangles = depth_map_draw(&can->depth_map, simulation->scene, &pass->sweep, &view);
  struct kernel *kernel = set_up_cover(can, pass, &view);
  for (int m = 0; m < simulation->object_count; m++) {
    const struct mesh_patches *own = &can->geometry.meshes[m];
    for (uint32_t first = 0; first < own->reached_count; first += BATCH_TILES) {
      uint32_t count = SMALLER(own->reached_count - first, BATCH_TILES);
      can_view_apply(&view, simulation->objects[m], kernel);
      kernel_set(kernel, "object", m + 1);
      cover_batch(can, kernel, own, first, count, pass->tint);
    }
  }
  return PASS_WORK + (double)tile_count * TILE_TEXELS + PIXEL_WORK * view.side * view.side +
         TRIANGLE_WORK * (double)triangles;
}

bool can_read_back(struct can *can) {
  if (!can->sprayed_count)
    return true;
  can->covers = reserve(can->covers, &can->cover_capacity, can->sprayed_count, sizeof *can->covers);
  staging_take(&can->staging, can->sprayed_count * sizeof *can->covers, can->covers);
  can->sprayed_count = 0;
  // A lost device reads back nothing, or rubbish, which must not get into the painting.
  struct error ignored; // it is sticky, so the engine hears of it too
  return gpu_check(can->simulation->gpu, &ignored);
}

void can_lay(const struct can *can, size_t first, size_t end, struct canvas *canvas,
             struct stroke_coats *coats) {
  assert(first <= end && end <= can->cover_capacity);
  for (size_t i = first; i < end; i++)
    canvas_lay(canvas, coats, can->sprayed[i].tile, can->sprayed[i].tint, can->covers[i]);
}
