#include "sim/import/drawing.h"

#include "protocol/support/memory.h"
#include "sim/geometry/inflate.h"
#include "sim/import/image.h"
#include "sim/import/ink_shape.h"
#include "sim/import/paper.h"

enum { WORKING_SIDE = 1200, LEAST_SIDE = 12, DETAIL = 80, MARGIN = 4 };

// A picture that is clear here and there, but not round its edge, is still one of paper.
static bool has_clear_ground(const struct photo *photo) {
  int clear = 0, all = 0;
  for (int y = 0; y < photo->height; y++)
    for (int x = 0; x < photo->width; x++)
      if (!x || !y || x == photo->width - 1 || y == photo->height - 1)
        all++, clear += photo->pixels[y * photo->width + x][3] < 0.5f;
  return 4 * clear > all;
}

static struct mask find_ink(struct photo *photo, struct mask *sheet) {
  bool clear = has_clear_ground(photo);
  struct mask ink = mask_create(photo->width, photo->height);
  for (size_t i = 0; i < mask_size(&ink); i++) {
    float *color = photo->pixels[i];
    ink.in[i] = color[3] >= 0.4f;
    for (int k = 0; k < 3; k++)
      color[k] = fminf(1 + color[3] * (color[k] - 1), 1);
  }
  if (!clear) {
    mask_free(&ink);
    return paper_find_ink(photo, sheet);
  }
  *sheet = mask_copy(&ink);
  for (size_t i = 0; i < mask_size(sheet); i++)
    sheet->in[i] = true;
  return ink;
}

static struct mask_box widened(struct mask_box box, int by) {
  return (struct mask_box){{box.low[0] - by, box.low[1] - by},
                           {box.high[0] + by, box.high[1] + by}};
}

// The shape's own colours run on past its edge, so that no paper shows on the body's rim.
static void take_colors(const struct photo *photo, const struct mask *shape, const int corner[2],
                        struct bytes *png) {
  size_t size = mask_size(shape);
  struct photo part = {allocate(size, sizeof *part.pixels), shape->width, shape->height};
  for (int i = 0; i < (int)size; i++) {
    int x = CLAMPED(corner[0] + i % part.width, 0, photo->width - 1);
    int y = CLAMPED(corner[1] + i / part.width, 0, photo->height - 1);
    glm_vec3_copy(photo->pixels[y * photo->width + x], part.pixels[i]);
  }
  // Lines that are too thin to have an inside keep their own colour.
  struct mask inside = mask_copy(shape), thick;
  mask_shrink(&inside, 1.5);
  thick = mask_copy(&inside);
  mask_grow(&thick, 2.5);
  for (size_t i = 0; i < size; i++)
    inside.in[i] |= shape->in[i] && !thick.in[i];
  struct photo filled = photo_fill_in(&part, &inside);
  struct pixels pixels = {allocate(size, 3), part.width, part.height, 3};
  for (size_t i = 0; i < 3 * size; i++)
    pixels.data[i] = (uint8_t)lrintf(255 * filled.pixels[i / 3][i % 3]);
  image_encode(&pixels, false, png);
  free(pixels.data);
  free(filled.pixels);
  free(part.pixels);
  mask_free(&inside);
  mask_free(&thick);
}

static bool inflate_ink(const struct photo *photo, const struct mask *ink, struct mesh *mesh,
                        struct error *error) {
  if (!mask_area(ink))
    return REFUSE(error, ERROR_BAD_FILE,
                  "no drawing shows in it. Draw a closed shape with a dark pen on white paper");
  int side = mask_box_side(mask_bounds(ink));
  struct mask_box wide = widened(mask_bounds(ink), (int)(INK_WIDEST_GAP * side) + MARGIN);
  struct mask spacious = mask_crop(ink, wide), closed = ink_enclose(&spacious, side);
  struct mask_box box = mask_bounds(&closed);
  bool ok = mask_box_side(box) >= LARGER(LEAST_SIDE, LARGER(ink->width, ink->height) / 40) ||
            REFUSE(error, ERROR_BAD_FILE,
                   "the drawing in it is only a dot. Draw it larger, or hold the camera closer");
  if (ok) {
    box = widened(box, MARGIN);
    struct mask shape = mask_crop(&closed, box);
    struct material material = {.color = {1, 1, 1}};
    take_colors(photo, &shape, (int[]){wide.low[0] + box.low[0], wide.low[1] + box.low[1]},
                &material.images[MAP_COLOR]);
    mesh_inflate(&shape, DETAIL, mesh);
    mesh_add_material(mesh, material);
    mask_free(&shape);
  }
  mask_free(&spacious);
  mask_free(&closed);
  return ok;
}

bool drawing_inflate(const struct bytes *file, struct mesh *mesh, struct error *error) {
  struct photo photo;
  *mesh = (struct mesh){0};
  if (!photo_decode(file, WORKING_SIDE, &photo, error))
    return false;
  struct mask sheet, ink = find_ink(&photo, &sheet);
  ink_drop_strays(&ink, &sheet);
  bool ok = inflate_ink(&photo, &ink, mesh, error);
  mask_free(&ink);
  mask_free(&sheet);
  free(photo.pixels);
  return ok;
}
