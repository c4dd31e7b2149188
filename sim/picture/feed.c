#include "sim/picture/feed.h"

#include "sim/import/image.h"

// In metres: a ray starts this far back, so that it meets the very surface that it starts on.
#define RUN_UP 0.002f
enum { VIEW_SIDE = 1024 };

const char *const picture_key_names[] = {"bright", "dark", "opaque", NULL};

bool picture_feed_open(struct picture_feed *feed, struct simulation *taker, const char *value,
                       struct object *const *objects, int count, struct error *error) {
  struct picture_target target = {&feed->own};
  picture_layout_init(&feed->own, objects, count, MAPPING_AUTO, FIT_AUTO, 0);
  image_size(feed->own.aspect, VIEW_SIDE, &target.columns, &target.rows);
  feed->input = picture_input_open_onto(taker, target, value, error);
  if (!feed->input)
    return REFUSE_IN(error, "picture");
  struct picture_image image = picture_input_take(feed->input);
  feed->aspect = (double)image.columns / image.rows;
  feed->layout = picture_input_layout(feed->input);
  if (!feed->layout && count) {
    picture_layout_init(&feed->own, objects, count, MAPPING_AUTO, FIT_AUTO, feed->aspect);
    feed->layout = &feed->own;
  }
  return true;
}

void picture_feed_close(struct picture_feed *feed) {
  picture_input_close(feed->input);
}

void picture_feed_find(const struct picture_feed *feed, const vec3 point, const vec3 normal,
                       float reach, float at[2]) {
  const struct laid_object *nearest = NULL;
  struct mesh_hit hit = {.distance = reach + RUN_UP};
  for (int i = 0; i < 2 * feed->layout->count && hit.distance > 2 * RUN_UP; i++) {
    const struct laid_object *laid = &feed->layout->objects[i / 2];
    vec3 origin, way;
    object_point_to_local(laid->object, point, origin);
    glm_mat4_mulv3((vec4 *)laid->object->to_local, (float *)normal, 0, way);
    glm_vec3_scale(way, i % 2 ? 1 : -1, way);
    glm_vec3_muladds(way, -RUN_UP, origin);
    if (bvh_cast(&laid->object->bvh, origin, way, hit.distance, &hit))
      nearest = laid;
  }
  if (!nearest || !picture_layout_locate(feed->layout, nearest, &hit, at))
    at[0] = at[1] = -1;
}

void picture_feed_fit(const struct picture_feed *feed, const double size[2], const double place[2],
                      float at[2]) {
  double height = fmin(size[1], size[0] / feed->aspect);
  at[0] = (float)(0.5 + (place[0] - size[0] / 2) / (height * feed->aspect));
  at[1] = (float)(0.5 + (place[1] - size[1] / 2) / height);
  if (fabsf(at[0] - 0.5f) > 0.5f || fabsf(at[1] - 0.5f) > 0.5f)
    at[0] = at[1] = -1;
}

void picture_probe_init(struct picture_probe *probe, struct gpu *gpu, enum picture_key key,
                        const vec2 *places, size_t count) {
  *probe = (struct picture_probe){list_image_create(gpu, GL_RG32F, count, places),
                                  list_image_create(gpu, GL_R32F, count, NULL),
                                  kernel_load(gpu, "picture/probe.comp", NULL)};
  kernel_set(probe->sample, "key", key);
}

bool picture_probe_update(struct picture_probe *probe, struct picture_feed *feed) {
  struct picture_image image = picture_input_take(feed->input);
  if (image.version == probe->version)
    return false;
  probe->version = image.version;
  glBindTexture(GL_TEXTURE_2D, image.texture);
  list_image_bind(&probe->places, 0);
  list_image_bind(&probe->values, 1);
  kernel_run(probe->sample, probe->places.count, NO_BUFFERS);
  return true;
}
