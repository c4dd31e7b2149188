#include "sim/boids/shell.h"

#include "protocol/support/random.h"
#include "sim/engine/room_touch.h"
#include "sim/geometry/outline.h"
#include "sim/geometry/room_random.h"

enum { SIDE = 160, TEXELS = SIDE * SIDE, PLAN_UNIT = 1 };
// The share of its depth, next to the surfaces, that they keep out of.
#define GAP 0.2

// The way from the nearest of `walls` in x and z, and the distance. Huge if there are none.
static void measure(const struct room_layout *room, const bool *walls, const double point[2],
                    vec4 texel) {
  struct outline plan = {room->corners, room->corner_count};
  glm_vec4_copy((vec4){0, 0, 1e6f, 0}, texel);
  for (int i = 0; i < plan.count; i++) {
    double share = 0,
           distance = !walls || walls[i] ? outline_side_distance(plan, i, point, &share) : INFINITY;
    if (distance >= texel[2])
      continue;
    const double *from = room->corners[i], *to = room->corners[(i + 1) % plan.count];
    for (int axis = 0; axis < 2; axis++)
      texel[axis] = (float)((point[axis] - from[axis] - share * (to[axis] - from[axis])) /
                            fmax(distance, 1e-9));
    texel[2] = (float)distance;
  }
}

// Layer 0 is for all walls, and layer 1 for the lit ones. Inside the room, layer 0 has its signs
// turned.
static void fill_plan(const struct shell *shell, vec4 *texels) {
  for (int i = 0; i < TEXELS; i++) {
    int column = i % SIDE, row = i / SIDE;
    double point[2] = {glm_lerp(shell->low[0], shell->high[0], ((float)column + 0.5f) / SIDE),
                       glm_lerp(shell->low[2], shell->high[2], ((float)row + 0.5f) / SIDE)};
    measure(shell->room, NULL, point, texels[i]);
    measure(shell->room, shell->room->lit.walls, point, texels[TEXELS + i]);
    if (room_depth(shell->room, point[0], point[1]) > 0)
      glm_vec4_negate(texels[i]);
  }
}

void shell_init(struct shell *shell, const struct room_layout *room, double depth) {
  *shell = (struct shell){room, depth};
  const double low[3] = {room->low[0], 0, room->low[1]};
  for (int axis = 0; axis < 3; axis++) {
    shell->low[axis] = (float)(low[axis] - 1.5 * depth);
    shell->high[axis] = (float)(low[axis] + room->size[axis] + 1.5 * depth);
  }
  vec4 *texels = allocate((size_t)2 * TEXELS, sizeof *texels);
  fill_plan(shell, texels);
  glGenTextures(1, &shell->texture);
  glBindTexture(GL_TEXTURE_2D_ARRAY, shell->texture);
  glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA32F, SIDE, SIDE, 2, 0, GL_RGBA, GL_FLOAT, texels);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
  glTexParameteri(GL_TEXTURE_2D_ARRAY, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
  free(texels);
}

void shell_share(const struct shell *shell, struct kernel *kernel) {
  const struct room_layout *room = shell->room;
  bool all_round = true;
  for (int i = 0; i < room->corner_count; i++)
    all_round &= room->lit.walls[i];
  kernel_set(kernel, "shell_depths", GAP * shell->depth, shell->depth);
  kernel_set(kernel, "wall_height", room->wall_height);
  kernel_set(kernel, "dome_radius", room->form == ROOM_DOME ? room->radius : 0);
  kernel_set(kernel, "lit", room->lit.floor, room->lit.ceiling, all_round);
  glActiveTexture(GL_TEXTURE0 + PLAN_UNIT);
  glBindTexture(GL_TEXTURE_2D_ARRAY, shell->texture);
  glActiveTexture(GL_TEXTURE0);
}

// It bulges round the edges as a sphere of the same area would, near enough.
double shell_area(const struct shell *shell) {
  return pow(sqrt(room_faces_area(shell->room, &shell->room->lit)) + 2.5 * shell->depth, 2);
}

struct particle shell_newcomer(const struct shell *shell, uint64_t *random) {
  struct room_place place = room_random_place(shell->room, &shell->room->lit, random);
  double behind = shell->depth * random_between(random, GAP, 1);
  struct particle particle = {0};
  vec3 normal, heading;
  for (int axis = 0; axis < 3; axis++) {
    normal[axis] = (float)place.normal[axis];
    heading[axis] = (float)random_between(random, -1, 1);
    particle.position[axis] = (float)(place.point[axis] - behind * place.normal[axis]);
  }
  glm_vec3_crossn(heading, normal, particle.velocity);
  return particle;
}

void shell_aim(const struct shell *shell, const struct event *event, struct pointer *pointer) {
  struct room_place place;
  if (!room_touch_place(shell->room, &shell->room->lit, event, &place) ||
      (event->point.given && place.distance > shell->depth))
    return;
  for (int axis = 0; axis < 3; axis++) {
    pointer->origin[axis] = (float)place.point[axis];
    pointer->direction[axis] = (float)-place.normal[axis];
  }
}
