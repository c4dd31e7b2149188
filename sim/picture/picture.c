#include "sim/picture/picture.h"

#include "sim/geometry/texture_atlas.h"
#include "sim/import/image.h"
#include "sim/picture/layer.h"
#include "sim/picture/regions.h"

#include <assert.h>

#define COLOR_STEP (1.0 / 255)
#define HEIGHT_STEP 0x1p-10 // steps of a byte would show as terraces
enum { LEAST_ATLAS_SIDE = 256 };

bool picture_shape(struct simulation *simulation, const struct picture_params *params,
                   struct error *error) {
  struct mesh *bare[OBJECT_LIMIT];
  int count = 0;
  for (int i = 0; params->mapping == MAPPING_ATLAS && i < simulation->object_count; i++)
    if (!simulation->objects[i]->mesh.has_atlas_uv)
      bare[count++] = &simulation->objects[i]->mesh;
  if (count && count < simulation->object_count)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "mapping: some of its objects have another simulation's atlas, and some do not; "
                  "put both on the same objects");
  uint32_t side = (uint32_t)LARGER(params->resolution, LEAST_ATLAS_SIDE);
  return !count || texture_atlas_make(bare, count, side, simulation->progress, error);
}

static void reserve_values(const struct picture *picture) {
  size_t size = sizeof(float[4]) * (size_t)picture->columns * (size_t)picture->rows;
  if (!picture->channel->buffer)
    picture->channel->buffer = gpu_buffer(picture->simulation->gpu, size, NULL);
}

static void copy_values(void *context) {
  const struct picture *picture = context;
  reserve_values(picture);
  if (!picture->source.image.texture || !picture->channel->buffer)
    return;
  glBindBuffer(GL_PIXEL_PACK_BUFFER, picture->channel->buffer);
  glBindTexture(GL_TEXTURE_2D, picture->source.image.texture);
  glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_FLOAT, NULL);
  glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
}

// Heights go exactly, since a video's small errors would show as dents.
static void add_channel(struct picture *picture, bool drawn, bool raises) {
  struct channel channel = {.format = {.rows = (uint32_t)picture->rows,
                                       .columns = (uint32_t)picture->columns,
                                       .components = 4},
                            .context = picture,
                            .on_demand = true};
  if (drawn && !raises) {
    channel.format.step = COLOR_STEP;
    channel.format.picture = channel.format.transparent = true;
    channel.format.wraps = picture->layout.wraps;
    channel.texture = &picture->source.image.texture;
    picture_cut_into_regions(picture, &channel);
  } else {
    channel.format.step = drawn ? HEIGHT_STEP : 0;
    channel.prepare = copy_values;
  }
  picture->channel = simulation_add_channel(picture->simulation, "picture", channel);
  if (drawn && raises)
    reserve_values(picture);
}

void picture_create(struct picture *picture, struct simulation *simulation,
                    const struct picture_params *params, double aspect) {
  *picture = (struct picture){.simulation = simulation};
  struct picture_layout *layout = &picture->layout;
  picture_layout_init(layout, simulation->objects, simulation->object_count, params->mapping,
                      params->fit, aspect);
  image_size(layout->aspect, params->resolution, &picture->columns, &picture->rows);
  picture->source = (struct picture_source){{.columns = picture->columns, .rows = picture->rows},
                                            layout->count ? layout : NULL};
  simulation->picture = &picture->source;
  bool drawn = layout->count && params->draw != DRAW_NONE;
  bool raises = params->draw == DRAW_HEIGHT || params->draw == DRAW_RELIEF;
  add_channel(picture, drawn, raises);
  if (drawn)
    picture_add_layer(picture, raises);
}

void picture_mark_opaque(struct picture *picture) {
  picture->channel->format.transparent = false;
}

void picture_free(struct picture *picture) {
  free(picture->places);
}

void picture_update(struct picture *picture, GLuint texture) {
  ASSERT_CURRENT(picture->simulation->gpu);
  picture->source.image.texture = texture;
  picture->source.image.version++;
  picture->channel->changed = true;
}

// Shares of the picture's height to a metre, on one triangle.
static float density_at(const struct picture_layout *layout, const struct laid_object *laid,
                        const struct mesh_hit *hit) {
  if (laid->mapping == MAPPING_PANORAMA)
    return 1 / (GLM_PIf * fmaxf(glm_vec3_distance((float *)hit->point, (float *)laid->eye), 1e-3f));
  struct laid_corner corners[3];
  vec2 sides[2];
  vec3 cross;
  picture_layout_triangle(layout, laid, hit->triangle, corners);
  glm_vec2_sub(corners[1].at, corners[0].at, sides[0]);
  glm_vec2_sub(corners[2].at, corners[0].at, sides[1]);
  mesh_triangle_cross(&laid->object->mesh, hit->triangle, cross);
  return sqrtf(fabsf(glm_vec2_cross(sides[0], sides[1])) * (float)layout->aspect /
               fmaxf(glm_vec3_norm(cross), 1e-20f));
}

bool picture_locate(const struct picture *picture, const struct touch *touch, float at[2],
                    float *radius) {
  const struct picture_layout *layout = &picture->layout;
  const struct laid_object *laid = picture_layout_find(layout, touch->object);
  struct mesh_hit hit = touch->hit;
  // Objects may lie on each other, as two of the room do, and a touch names only one of them.
  if (!laid && touch->object)
    laid = picture_layout_nearest(layout, touch->point, PICTURE_CONTACT, &hit);
  if (!laid || !picture_layout_locate(layout, laid, &hit, at))
    return false;
  if (radius)
    *radius *= density_at(layout, laid, &hit);
  return true;
}
