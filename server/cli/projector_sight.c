#include "server/cli/projector_sight.h"

#include "protocol/support/choices.h"

#include <cglm/cglm.h>
#include <string.h>

enum { SIDE = REGION_POINTS_A_SIDE, PLANE_COUNT = 5 };

// The normals point inwards, and all planes pass through the eye.
struct frustum {
  vec3 eye, normals[PLANE_COUNT];
};

static bool read_point(const cJSON *json, vec3 point) {
  double numbers[3];
  bool ok = json_to_numbers(json, numbers, 3);
  for (int axis = 0; ok && axis < 3; axis++)
    point[axis] = (float)numbers[axis];
  return ok;
}

// False for a picture that is not flat.
static bool find_frustum(const cJSON *room, const cJSON *projector, struct frustum *frustum) {
  const cJSON *corners = json_get(projector, "corners");
  vec3 rays[4] = {0}, middle, across, up; // anticlockwise from the lower left
  if (json_get(projector, "curve") || !read_point(cJSON_GetArrayItem(corners, 0), rays[0]) ||
      !read_point(cJSON_GetArrayItem(corners, 1), rays[1]) ||
      !read_point(cJSON_GetArrayItem(corners, 2), rays[3]) ||
      !(read_point(json_get(projector, "position"), frustum->eye) ||
        read_point(json_get(projector, "viewpoint"), frustum->eye) ||
        read_point(json_get(room, "eye"), frustum->eye)))
    return false;
  glm_vec3_sub(rays[1], rays[0], across);
  glm_vec3_sub(rays[3], rays[0], up);
  glm_vec3_add(rays[1], up, rays[2]);
  for (int i = 0; i < 4; i++)
    glm_vec3_sub(rays[i], frustum->eye, rays[i]);
  glm_vec3_center(rays[0], rays[2], middle);
  for (int i = 0; i < PLANE_COUNT; i++) {
    glm_vec3_cross(i < 4 ? rays[i] : across, i < 4 ? rays[(i + 1) % 4] : up, frustum->normals[i]);
    if (glm_vec3_dot(frustum->normals[i], middle) < 0)
      glm_vec3_negate(frustum->normals[i]);
  }
  return true;
}

static bool sees(struct frustum *frustum, const struct region *region) {
  unsigned outside[SIDE * SIDE] = {0};
  for (int i = 0; i < SIDE * SIDE; i++) {
    vec3 ray;
    glm_vec3_sub((float *)region->points[i], frustum->eye, ray);
    for (int plane = 0; plane < PLANE_COUNT; plane++)
      outside[i] |= (unsigned)(glm_vec3_dot(frustum->normals[plane], ray) < 0) << plane;
  }
  for (int i = 0; i < SIDE * (SIDE - 1); i++)
    if (i % SIDE < SIDE - 1 &&
        !(outside[i] & outside[i + 1] & outside[i + SIDE] & outside[i + SIDE + 1]))
      return true;
  return false;
}

bool projector_find_regions(const cJSON *room, const char *name, const struct video_layout *video,
                            uint64_t *regions, struct error *error) {
  const cJSON *projectors = json_get(room, "projectors");
  const cJSON *projector = cJSON_IsArray(projectors) ? projectors->child : NULL;
  struct choices choices = {.given = name};
  for (; projector && strcmp(json_text(projector, "name", ""), name) != 0;
       projector = projector->next)
    choices_add(&choices, json_text(projector, "name", ""));
  if (!projector) {
    choices_explain(&choices, "projector", error);
    return false;
  }
  struct frustum frustum;
  bool is_flat = find_frustum(room, projector, &frustum);
  *regions = 0;
  for (uint32_t r = 0; r < video->region_count; r++)
    *regions |=
        (uint64_t)(!is_flat || !video->regions[r].placed || sees(&frustum, &video->regions[r]))
        << r;
  return true;
}
