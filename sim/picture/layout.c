#include "sim/picture/layout.h"

#include <assert.h>

#define EYE_HEIGHT 1.6
#define USUAL_ASPECT (16.0 / 9)
#define ASPECT_LIMIT 1e4

// How much longer the surface is along u than along v, on average.
static double uv_aspect(const struct mesh *mesh) {
  double lengths[2] = {0};
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    const struct corner *corners = mesh->corners[t];
    const uint32_t *v = mesh->triangles[t];
    for (int axis = 0; axis < 2; axis++) {
      vec3 along = {0};
      for (int k = 0; k < 3; k++)
        glm_vec3_muladds(mesh->positions[v[k]],
                         corners[(k + 1) % 3].uv[!axis] - corners[(k + 2) % 3].uv[!axis], along);
      lengths[axis] += glm_vec3_norm(along);
    }
  }
  return lengths[0] > 0 && lengths[1] > 0 ? lengths[0] / lengths[1] : 1;
}

static bool is_flat(const struct mesh *mesh) {
  vec3 sum = {0}, cross;
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    mesh_triangle_cross(mesh, t, cross);
    glm_vec3_add(sum, cross, sum);
  }
  return glm_vec3_norm(sum) > mesh_area(mesh); // half of what a plane gives
}

void objects_bounds(struct object *const *objects, int count, vec3 low, vec3 high) {
  vec3 point;
  glm_vec3_fill(low, INFINITY);
  glm_vec3_fill(high, -INFINITY);
  for (int i = 0; i < count; i++)
    for (uint32_t v = 0; v < objects[i]->mesh.vertex_count; v++) {
      object_point_to_world(objects[i], objects[i]->mesh.positions[v], point);
      glm_vec3_minv(low, point, low);
      glm_vec3_maxv(high, point, high);
    }
}

// It is thrown on the objects as they stand at the start, and then moves with them.
static void aim_projection(struct laid_object *laid, const vec3 low, const vec3 size) {
  int up = laid->mapping == MAPPING_TOP ? 2 : 1, axes[] = {0, up, 3 - up};
  for (int row = 0; row < 3; row++) {
    int axis = axes[row];
    bool backwards = row == 2 || axis == 2;
    for (int k = 0; k < 4; k++) {
      float share = (laid->object->to_world[k][axis] - (k == 3 ? low[axis] : 0)) / size[axis];
      laid->rows[row][k] = backwards ? (float)(k == 3) - share : share;
    }
  }
  laid->aspect = size[0] / size[up];
}

// A picture that is nearer in shape to all the walls than to one of them goes round them.
static enum picture_mapping choose_for_room(struct room_net *net, double aspect) {
  if (aspect == 0)
    return MAPPING_AROUND;
  double misfits[2];
  for (int unfolded = 0; unfolded < 2; unfolded++) {
    room_net_arrange(net, unfolded);
    misfits[unfolded] = fabs(log(aspect * net->main.size[1] / net->main.size[0]));
  }
  return !net->faces.floor && !net->faces.ceiling && misfits[1] < misfits[0] ? MAPPING_AROUND
                                                                             : MAPPING_EACH;
}

static bool is_on_net(enum picture_mapping mapping) {
  return mapping == MAPPING_AROUND || mapping == MAPPING_EACH;
}

static enum picture_mapping choose_for_object(const struct object *object,
                                              enum picture_mapping mapping, const vec3 size) {
  if (mapping == MAPPING_AROUND)
    return MAPPING_PANORAMA;
  if (mapping != MAPPING_AUTO && mapping != MAPPING_EACH && mapping != MAPPING_UV)
    return mapping;
  if (object->mesh.has_uv)
    return MAPPING_UV;
  return size[1] < 0.3f * size[2] ? MAPPING_TOP : MAPPING_FRONT;
}

static void lay_object(struct picture_layout *layout, struct laid_object *laid, const vec3 low,
                       const vec3 size) {
  const struct object *object = laid->object;
  enum picture_fit usual = FIT_CONTAIN;
  if (is_on_net(laid->mapping)) {
    laid->aspect = layout->net.main.size[0] / layout->net.main.size[1];
  } else if (laid->mapping == MAPPING_UV) {
    laid->aspect = uv_aspect(&object->mesh);
    usual = is_flat(&object->mesh) ? FIT_CONTAIN : FIT_STRETCH;
  } else if (laid->mapping == MAPPING_PANORAMA) {
    const struct room_layout *room = object->room;
    vec3 least, most;
    mesh_bounds(&object->mesh, least, most);
    glm_vec3_center(least, most, laid->eye);
    if (object->is_room)
      glm_vec3_copy((vec3){(float)room->centre[0], (float)fmin(EYE_HEIGHT, 0.7 * room->size[1]),
                           (float)room->centre[1]},
                    laid->eye);
    laid->aspect = 2;
    laid->fit = FIT_STRETCH;
  } else if (laid->mapping == MAPPING_ATLAS) {
    assert(object->mesh.has_atlas_uv);
    laid->aspect = 1;
    laid->fit = FIT_STRETCH;
  } else {
    aim_projection(laid, low, size);
    usual = is_flat(&object->mesh) ? FIT_CONTAIN : FIT_COVER;
  }
  laid->fit = laid->fit == FIT_AUTO ? usual : laid->fit;
}

void picture_layout_scale(const struct picture_layout *layout, const struct laid_object *laid,
                          double aspect, double scale[2]) {
  double wider = aspect / layout->aspect;
  scale[0] = scale[1] = 1;
  if (laid->fit != FIT_STRETCH && fabs(wider - 1) > 1e-4) {
    bool heights_match = (laid->fit == FIT_CONTAIN) == (wider > 1);
    scale[!heights_match] = heights_match ? wider : 1 / wider;
  }
}

void picture_layout_init(struct picture_layout *layout, struct object *const *objects, int count,
                         enum picture_mapping mapping, enum picture_fit fit, double aspect) {
  *layout = (struct picture_layout){aspect > 0 ? aspect : USUAL_ASPECT, .count = count};
  if (!count)
    return;
  for (int i = 0; i < count; i++)
    if (objects[i]->is_room)
      room_net_add(&layout->net, objects[i]->room, &objects[i]->mesh);
  enum picture_mapping in_room = mapping;
  if (layout->net.room) {
    in_room = mapping == MAPPING_AUTO ? choose_for_room(&layout->net, aspect) : mapping;
    room_net_arrange(&layout->net, in_room == MAPPING_AROUND);
  }
  vec3 low, size;
  objects_bounds(objects, count, low, size);
  glm_vec3_sub(size, low, size);
  glm_vec3_maxv(size, (vec3){1e-4f, 1e-4f, 1e-4f}, size);
  for (int i = 0; i < count; i++) {
    struct laid_object *laid = &layout->objects[i];
    *laid = (struct laid_object){
        objects[i], objects[i]->is_room ? in_room : choose_for_object(objects[i], mapping, size),
        fit == FIT_AUTO && aspect == 0 ? FIT_COVER : fit};
    lay_object(layout, laid, low, size);
  }
  const struct laid_object *first = &layout->objects[0];
  layout->aspect = CLAMPED(aspect > 0 ? aspect : first->aspect, 1 / ASPECT_LIMIT, ASPECT_LIMIT);
  double scale[2];
  picture_layout_scale(layout, first, first->aspect, scale);
  layout->wraps = first->mapping == MAPPING_PANORAMA ||
                  (is_on_net(first->mapping) && layout->net.main.closed && scale[0] == 1);
}

const struct laid_object *picture_layout_find(const struct picture_layout *layout,
                                              const struct object *object) {
  for (int i = 0; i < layout->count; i++)
    if (layout->objects[i].object == object)
      return &layout->objects[i];
  return NULL;
}

// The picture's middle is on the room's front, or on an object's side that faces the room's back.
static float ahead(const struct laid_object *laid) {
  return laid->object->is_room ? -1 : 1;
}

static void place_in_panorama(const struct laid_object *laid, const vec3 point, float at[2]) {
  vec3 way;
  glm_vec3_sub((float *)point, (float *)laid->eye, way);
  at[0] = 0.5f + atan2f(way[0], ahead(laid) * way[2]) / (2 * GLM_PIf);
  at[1] = 0.5f + atan2f(way[1], hypotf(way[0], way[2])) / GLM_PIf;
}

void picture_layout_bearing(const struct laid_object *laid, const float at[2], vec3 direction) {
  float turn = (at[0] - 0.5f) * 2 * GLM_PIf, rise = (at[1] - 0.5f) * GLM_PIf;
  glm_vec3_copy((vec3){sinf(turn) * cosf(rise), sinf(rise), ahead(laid) * cosf(turn) * cosf(rise)},
                direction);
}

// From 0 to 1 over the surface, before the picture is fitted to it.
static struct laid_corner place_on_object(const struct laid_object *laid, uint32_t triangle,
                                          int k) {
  const struct mesh *mesh = &laid->object->mesh;
  const struct corner *corner = &mesh->corners[triangle][k];
  const float *uv = laid->mapping == MAPPING_ATLAS ? corner->atlas_uv : corner->uv;
  struct laid_corner place = {{uv[0], 1 - uv[1]}};
  vec4 point;
  glm_vec4(mesh->positions[mesh->triangles[triangle][k]], 1, point);
  if (laid->mapping == MAPPING_PANORAMA) {
    place_in_panorama(laid, point, place.at);
    place.period = 1;
  } else if (laid->mapping == MAPPING_FRONT || laid->mapping == MAPPING_TOP) {
    place.at[0] = glm_vec4_dot((float *)laid->rows[0], point);
    place.at[1] = glm_vec4_dot((float *)laid->rows[1], point);
    place.depth = glm_vec4_dot((float *)laid->rows[2], point);
  } else if (laid->mapping == MAPPING_UV && laid->fit == FIT_STRETCH) {
    place.period = 1; // as on a sphere, whose coordinates overrun at the seam
  }
  return place;
}

void picture_layout_triangle(const struct picture_layout *layout, const struct laid_object *laid,
                             uint32_t triangle, struct laid_corner corners[3]) {
  double aspect = laid->aspect, scale[2], places[3][2];
  if (is_on_net(laid->mapping)) {
    const struct net_face *face =
        room_net_place(&layout->net, &laid->object->mesh, triangle, places);
    aspect = face->size[0] / face->size[1];
    for (int k = 0; k < 3; k++)
      corners[k] = (struct laid_corner){{(float)(0.5 + places[k][0] / face->size[0]),
                                         (float)(0.5 + places[k][1] / face->size[1])},
                                        face->closed,
                                        (float)face->rank};
  } else {
    for (int k = 0; k < 3; k++)
      corners[k] = place_on_object(laid, triangle, k);
    for (int k = 1; k < 3 && laid->mapping == MAPPING_PANORAMA; k++)
      corners[k].at[0] -= roundf(corners[k].at[0] - corners[0].at[0]);
  }
  picture_layout_scale(layout, laid, aspect, scale);
  for (int k = 0; k < 3; k++) {
    for (int axis = 0; axis < 2; axis++)
      corners[k].at[axis] = (float)(0.5 + (corners[k].at[axis] - 0.5) * scale[axis]);
    corners[k].period *= (float)scale[0];
  }
}

bool picture_layout_locate(const struct picture_layout *layout, const struct laid_object *laid,
                           const struct mesh_hit *hit, float at[2]) {
  if (laid->mapping == MAPPING_PANORAMA) {
    place_in_panorama(laid, hit->point, at);
    return true;
  }
  struct laid_corner corners[3];
  picture_layout_triangle(layout, laid, hit->triangle, corners);
  glm_vec2_zero(at);
  for (int k = 0; k < 3; k++)
    glm_vec2_muladds(corners[k].at, hit->weights[k], at);
  if (corners[0].period > 0)
    at[0] = 0.5f + remainderf(at[0] - 0.5f, corners[0].period);
  return fabsf(at[0] - 0.5f) < 0.5001f && fabsf(at[1] - 0.5f) < 0.5001f;
}

const struct laid_object *picture_layout_nearest(const struct picture_layout *layout,
                                                 const vec3 point, float reach,
                                                 struct mesh_hit *hit) {
  const struct laid_object *nearest = NULL;
  for (int i = 0; i < layout->count; i++) {
    vec3 local;
    object_point_to_local(layout->objects[i].object, point, local);
    if (bvh_nearest(&layout->objects[i].object->bvh, local, nearest ? hit->distance : reach, hit))
      nearest = &layout->objects[i];
  }
  return nearest;
}
