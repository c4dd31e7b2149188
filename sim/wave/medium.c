#include "sim/wave/medium.h"

#include "sim/import/image.h"

// Shares are the values that the artist chose, not light.
static float to_srgb(float linear) {
  return linear <= 0.0031308f ? 12.92f * linear : 1.055f * powf(linear, 1 / 2.4f) - 0.055f;
}

// The image repeats, but 1 is still its far edge.
static int pixel_along(float coordinate, int size) {
  float within =
      coordinate > -1e-3f && coordinate < 1.001f ? coordinate : coordinate - floorf(coordinate);
  return (int)fminf(fmaxf(within * (float)size, 0), (float)(size - 1));
}

static float share_at(const struct mesh *mesh, const struct mesh_hit *hit,
                      const struct pixels *image, enum color_part part) {
  vec2 uv = {0};
  float share = part == PART_NONE;
  for (int k = 0; k < 3; k++) {
    struct corner *corner = &mesh->corners[hit->triangle][k];
    glm_vec2_muladds(corner->uv, hit->weights[k], uv);
    if (part != PART_NONE)
      share += hit->weights[k] * to_srgb(corner->color[part - PART_RED]);
  }
  if (image->data)
    share *= (float)image->data[(size_t)pixel_along(uv[1], image->height) * (size_t)image->width +
                                (size_t)pixel_along(uv[0], image->width)] /
             255;
  return medium_snap(fminf(fmaxf(share, 0), 1));
}

static bool suits(struct medium_map map, const struct object *object, struct error *error) {
  if (map.image[0] && !object->mesh.has_uv)
    return REFUSE(error, ERROR_BAD_FILE,
                  "%s_image: %s: object %s has no texture coordinates for it", map.name, map.image,
                  object->name);
  return map.part == PART_NONE || object->mesh.has_color ||
         REFUSE(error, ERROR_BAD_VALUE, "%s_color: object %s has no vertex colours", map.name,
                object->name);
}

bool medium_read(struct medium_map map, const struct simulation *simulation,
                 const struct lattice *lattice, float *shares, struct error *error) {
  for (int k = 0; k < simulation->object_count; k++)
    if (!suits(map, simulation->objects[k], error))
      return false;
  struct pixels image = {0};
  if (map.image[0] && !image_read(map.image, 1, IMAGE_SIDE_LIMIT, &image, error))
    return REFUSE_IN(error, "%s_image", map.name);
  for (int k = 0; k < simulation->object_count; k++) {
    const struct object *object = simulation->objects[k];
    for (uint32_t i = lattice->firsts[k]; i < lattice->firsts[k + 1]; i++) {
      struct mesh_hit hit;
      bool found =
          medium_is_given(map) && bvh_nearest(&object->bvh, lattice->points[i], INFINITY, &hit);
      shares[i] = found ? share_at(&object->mesh, &hit, &image, map.part) : map.plain;
    }
  }
  free(image.data);
  return true;
}
