#include "sim/snowcover/landscape.h"

#include "sim/import/image.h"

#include <stdlib.h>

enum { SHOWN_POINT_LIMIT = 2049 * 2049, LAYER_VERSION = 1 };
#define COVER_STEP 0x1p-8

static void add_heights(struct simulation *simulation, cJSON *layer, const struct terrain *terrain,
                        uint32_t columns, uint32_t rows) {
  struct height_field field = height_field_resample(&terrain->field, columns, rows);
  float low, high;
  height_field_range(&terrain->field, &low, &high);
  int16_t *levels = allocate(height_field_count(&field), sizeof *levels);
  for (size_t i = 0; high > low && i < height_field_count(&field); i++)
    levels[i] = (int16_t)lround(INT16_MAX * (2.0 * (field.heights[i] - low) / (high - low) - 1));
  layer_add_array(simulation, layer, "heights", (struct array_layout){ELEMENT_I16, {rows, columns}},
                  levels);
  float size[3] = {(float)terrain_width(terrain), (float)((high - low) * terrain->scale[1]),
                   (float)terrain_depth(terrain)};
  cJSON_AddItemToObject(layer, "size", cJSON_CreateFloatArray(size, 3));
  cJSON_AddNumberToObject(layer, "base", terrain->lift + low * terrain->scale[1]);
  cJSON_AddItemToObject(layer, "elevations", json_rounded_floats((float[]){low, high}, 2));
  cJSON_AddNumberToObject(layer, "span",
                          fmax(height_field_span(&field, 0), height_field_span(&field, 1)));
  free(levels);
  height_field_free(&field);
}

cJSON *landscape_init(struct landscape *landscape, struct simulation *simulation,
                      const struct cover *cover) {
  uint32_t columns = cover->columns, rows = cover->rows;
  while (LARGER(columns, rows) > TEXTURE_SIDE_LIMIT || columns * rows > SHOWN_POINT_LIMIT) {
    columns = columns / 2 + 1;
    rows = rows / 2 + 1;
  }
  bool whole = columns == cover->columns && rows == cover->rows;
  struct channel channel = {
      .format = {.rows = cover->rows, .columns = cover->columns, .step = whole ? COVER_STEP : 0},
      .buffer = cover->values,
      .on_demand = true};
  landscape->shown = landscape->cover = simulation_add_channel(simulation, "cover", channel);
  if (!whole) {
    channel.format = (struct channel_format){
        .rows = rows, .columns = columns, .step = COVER_STEP, .internal = true};
    channel.buffer = gpu_buffer(simulation->gpu, sizeof(float) * columns * rows, NULL);
    landscape->shown = simulation_add_channel(simulation, "shown", channel);
    landscape->shrink = kernel_load(simulation->gpu, "snowcover/shrink.comp", NULL);
    kernel_set(landscape->shrink, "size", cover->columns, cover->rows);
    kernel_set(landscape->shrink, "shown_size", columns, rows);
    landscape_refresh(landscape);
  }
  cJSON *layer = simulation_add_layer(simulation, "landscape");
  cJSON_AddNumberToObject(layer, "version", LAYER_VERSION);
  cJSON_AddStringToObject(layer, "object", simulation->objects[0]->name);
  layer_add_channel(layer, "cover", landscape->shown);
  add_heights(simulation, layer, &simulation->objects[0]->terrain, columns, rows);
  return layer;
}

void landscape_refresh(struct landscape *landscape) {
  struct channel *shown = landscape->shown;
  if (landscape->shrink)
    kernel_run_grid(landscape->shrink, shown->format.columns, shown->format.rows, 1,
                    BUFFERS(landscape->cover->buffer, shown->buffer));
  landscape->cover->changed = shown->changed = true;
}
