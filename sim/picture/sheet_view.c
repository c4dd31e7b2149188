#include "sim/picture/sheet_view.h"

#include "sim/picture/texels.h"

#define LEAST_SHARE 0.1 // of a layout's texels, for it to count as lying on the sheets

// Returns the share that were found. The others get sheet -1.
static double find_places(const struct picture_sheets *sheets, const struct picture_layout *layout,
                          int columns, int rows, float (*places)[4]) {
  struct picture_texel *texels = picture_texels(layout, columns, rows);
  size_t placed = 0, found = 0;
  for (size_t i = 0; i < (size_t)columns * rows; i++) {
    vec3 point;
    bool is_placed = texels[i].object > 0;
    if (is_placed)
      object_point_to_world(layout->objects[(int)texels[i].object - 1].object, texels[i].point,
                            point);
    bool is_found = is_placed && sheets->find(sheets->context, point, PICTURE_REACH, places[i]);
    places[i][2] = is_found ? places[i][2] : -1;
    placed += is_placed;
    found += is_found;
  }
  free(texels);
  return (double)found / fmax((double)placed, 1);
}

struct sheet_view sheet_view_create(struct gpu *gpu, const struct picture_sheets *sheets,
                                    const struct picture_layout *layout, int columns, int rows) {
  struct sheet_view view = {sheets, {.columns = sheets->columns, .rows = sheets->rows}};
  if (layout && layout->count) {
    float(*places)[4] = allocate((size_t)columns * rows, sizeof *places);
    view.by_place = find_places(sheets, layout, columns, rows, places) >= LEAST_SHARE;
    if (view.by_place) {
      view.image = (struct picture_image){.columns = columns, .rows = rows};
      view.places = gpu_texture(gpu, GL_RGBA32F, columns, rows, GL_NEAREST);
    }
    if (view.places)
      glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, columns, rows, GL_RGBA, GL_FLOAT, places);
    free(places);
  }
  view.copy = kernel_load(gpu, "picture/sheets.comp", view.by_place ? "#define BY_PLACE" : NULL);
  view.image.texture = gpu_texture(gpu, GL_RGBA16, view.image.columns, view.image.rows, GL_LINEAR);
  if (view.image.texture && view.by_place && layout->wraps)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  return view;
}

struct picture_image sheet_view_take(struct sheet_view *view) {
  for (int unit = PICTURE_SHEET_LIMIT - 1; unit >= 0; unit--) {
    glActiveTexture(GL_TEXTURE0 + (GLuint)unit);
    glBindTexture(GL_TEXTURE_2D, *view->sheets->textures[unit < view->sheets->count ? unit : 0]);
  }
  glBindImageTexture(0, view->image.texture, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA16);
  glBindImageTexture(1, view->places, 0, GL_FALSE, 0, GL_READ_ONLY, GL_RGBA32F);
  kernel_run_grid(view->copy, (uint32_t)view->image.columns, (uint32_t)view->image.rows, 1,
                  NO_BUFFERS);
  view->image.version++;
  return view->image;
}
