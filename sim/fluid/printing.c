#include "sim/fluid/printing.h"

#include "protocol/support/log.h"

#include <string.h>

static void find_place(const struct picture_feed *feed, const struct fluid_body *body, int dye,
                       const int texel[2], float at[2]) {
  const struct fluid_grid *grid = &body->dyes[dye]->grid;
  vec3 point, normal;
  if (!feed->layout) {
    picture_feed_fit(
        feed, (double[]){grid->columns * grid->spacing[0], grid->rows * grid->spacing[1]},
        (double[]){(texel[0] + 0.5) * grid->spacing[0], (texel[1] + 0.5) * grid->spacing[1]}, at);
    return;
  }
  body->type->place_texel(body, dye, texel[0], texel[1], point, normal);
  picture_feed_find(feed, point, normal, PICTURE_REACH, at);
}

static struct print_area find_area(struct gpu *gpu, const struct picture_feed *feed,
                                   const struct fluid_body *body, int dye) {
  const struct fluid_grid *grid = &body->dyes[dye]->grid;
  vec2 *places = allocate((size_t)grid->columns * grid->rows, sizeof *places);
  struct print_area area = {{grid->columns, grid->rows}};
  int end[2] = {0};
  for (int i = 0; i < grid->columns * grid->rows; i++) {
    int texel[] = {i % grid->columns, i / grid->columns};
    find_place(feed, body, dye, texel, places[i]);
    for (int axis = 0; axis < 2 && places[i][0] > -1; axis++) {
      area.first[axis] = SMALLER(area.first[axis], texel[axis]);
      end[axis] = LARGER(end[axis], texel[axis] + 1);
    }
  }
  int width = end[0] - area.first[0], height = end[1] - area.first[1];
  for (int row = 0; row < height; row++)
    memmove(places + (size_t)row * width,
            places + (size_t)(area.first[1] + row) * grid->columns + area.first[0],
            (size_t)width * sizeof *places);
  if (height > 0)
    area.places = fluid_image_create(gpu, GL_RG32F, width, height, (const float *)places);
  free(places);
  return area;
}

bool printing_init(struct printing *printing, struct simulation *simulation,
                   const struct fluid_body *body, struct error *error) {
  if (!body->params->picture[0])
    return true;
  struct object *rooms[OBJECT_LIMIT];
  int count = 0, covered = 0;
  for (int i = 0; i < simulation->object_count; i++)
    if (simulation->objects[i]->is_room)
      rooms[count++] = simulation->objects[i];
  if (!picture_feed_open(&printing->feed, simulation, body->params->picture, rooms, count, error))
    return false;
  for (int dye = 0; dye < body->dye_count; dye++) {
    printing->areas[dye] = find_area(simulation->gpu, &printing->feed, body, dye);
    covered += printing->areas[dye].places.width;
  }
  // The room that a show is played in may lack the wall that it was made for.
  if (!covered)
    log_warning("%s: its picture lies more than %g m from the fluid, and so leaves no ink",
                simulation->name, PICTURE_REACH);
  printing->print = kernel_load(simulation->gpu, "fluid/print.comp", NULL);
  return true;
}

static void print(struct printing *printing, const struct fluid_body *body, double share) {
  if (!printing->print || share <= 0)
    return;
  glBindTexture(GL_TEXTURE_2D, picture_input_take(printing->feed.input).texture);
  kernel_set(printing->print, "share", share);
  for (int dye = 0; dye < body->dye_count; dye++) {
    const struct print_area *area = &printing->areas[dye];
    if (!area->places.texture)
      continue;
    kernel_set(printing->print, "first", area->first[0], area->first[1]);
    BIND_IMAGES(body->dyes[dye]->colors, area->places);
    kernel_run_grid(printing->print, (uint32_t)area->places.width, (uint32_t)area->places.height, 1,
                    NO_BUFFERS);
  }
}

void printing_reset(struct printing *printing, const struct fluid_body *body) {
  printing->cycle = 0;
  print(printing, body, 1);
}

// It eases off from 30% of the period to 40%, and comes back over the last 10%.
void printing_step(struct printing *printing, const struct fluid_body *body, double seconds) {
  double period = body->params->picture_period;
  printing->cycle = period > 0 ? fmod(printing->cycle + seconds / fmax(period, seconds), 1) : 0;
  float cycle = (float)printing->cycle;
  double effort = 1 - glm_smoothstep(0.3f, 0.4f, cycle) + glm_smoothstep(0.9f, 1, cycle);
  print(printing, body, -expm1(-body->params->picture_rate * effort * effort * seconds));
}
