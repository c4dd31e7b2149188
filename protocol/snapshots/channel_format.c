#include "protocol/snapshots/channel_format.h"

#include "protocol/snapshots/guide.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <stdlib.h>
#include <string.h>

static const char *const type_names[] = {"real", "integer", "byte"};

static uint32_t tiles_along(uint32_t length, uint32_t side) {
  return (length + side - 1) / side;
}

uint32_t channel_tile_count(const struct channel_format *format) {
  if (!format->rows || !format->tile)
    return 1;
  return tiles_along(format->rows, format->tile) * tiles_along(format->columns, format->tile);
}

struct tile channel_tile(const struct channel_format *format, uint32_t item_count, uint32_t index) {
  if (!format->rows)
    return (struct tile){0, 0, item_count, 1};
  if (!format->tile)
    return (struct tile){0, 0, format->columns, format->rows};
  uint32_t side = format->tile, across = tiles_along(format->columns, side);
  uint32_t x = index % across * side, y = index / across * side;
  return (struct tile){x, y, SMALLER(side, format->columns - x), SMALLER(side, format->rows - y)};
}

static cJSON *picture_to_json(const struct channel_format *format) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddNumberToObject(json, "rows", format->whole_rows);
  cJSON_AddNumberToObject(json, "columns", format->whole_columns);
  cJSON_AddBoolToObject(json, "wraps", format->wraps);
  cJSON_AddBoolToObject(json, "transparent", format->transparent);
  return json;
}

cJSON *channel_format_to_json(const struct channel_format *format, struct assets *assets) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "name", format->name);
  cJSON_AddStringToObject(json, "type", type_names[format->type]);
  cJSON_AddNumberToObject(json, "rows", format->rows);
  cJSON_AddNumberToObject(json, "columns", format->columns);
  cJSON_AddNumberToObject(json, "components", format->components);
  cJSON_AddNumberToObject(json, "tile", format->tile);
  if (format->type == SAMPLE_REAL)
    cJSON_AddNumberToObject(json, "step", format->step);
  cJSON_AddBoolToObject(json, "discrete", format->discrete);
  cJSON_AddBoolToObject(json, "internal", format->internal);
  cJSON_AddBoolToObject(json, "flat", format->flat);
  if (format->coarsens)
    cJSON_AddTrueToObject(json, "coarsens");
  if (format->superseded)
    cJSON_AddTrueToObject(json, "superseded");
  if (format->picture)
    cJSON_AddItemToObject(json, "picture", picture_to_json(format));
  struct array_layout guide = {ELEMENT_U32, {format->columns, format->guide_width}};
  struct array_layout selection = {ELEMENT_U32, {format->selection_count}};
  if (format->guide)
    cJSON_AddItemToObject(json, "guide", assets_add_array(assets, guide, format->guide));
  if (format->selection)
    cJSON_AddItemToObject(json, "selection",
                          assets_add_array(assets, selection, format->selection));
  return json;
}

static bool read_count(const cJSON *json, const char *key, uint32_t low, uint32_t high,
                       uint32_t *count) {
  double value = json_number(json, key, 0);
  *count = (uint32_t)CLAMPED(value, low, high);
  return *count == value;
}

static bool read_words(const cJSON *reference, const struct assets *assets,
                       struct array_layout *layout, const uint32_t **words, struct error *error) {
  struct bytes data = {0};
  bool ok = !reference || assets_read_array(assets, reference, layout, &data, error);
  *words = (const uint32_t *)data.data;
  return ok;
}

static bool read_arrays(struct channel_format *format, const cJSON *json,
                        const struct assets *assets, struct error *error) {
  struct array_layout guide = {0}, selection = {0};
  if (!read_words(json_get(json, "guide"), assets, &guide, &format->guide, error) ||
      !read_words(json_get(json, "selection"), assets, &selection, &format->selection, error))
    return false;
  format->guide_width = guide.shape[1];
  format->selection_count = selection.shape[0];
  bool ok = !format->guide ||
            (guide.type == ELEMENT_U32 && !format->rows && guide.shape[0] == format->columns &&
             guide_is_valid(format->guide, format->columns, format->guide_width));
  ok &= !format->selection || (selection.type == ELEMENT_U32 && format->rows);
  for (uint32_t i = 0; ok && format->selection && i < format->selection_count; i++)
    ok = format->selection[i] < channel_capacity(format);
  return ok ||
         REFUSE(error, ERROR_BAD_FRAME, "channel %s has a bad guide or selection", format->name);
}

static bool read_picture(struct channel_format *format, const cJSON *json) {
  format->picture = json != NULL;
  format->wraps = cJSON_IsTrue(json_get(json, "wraps"));
  format->transparent = cJSON_IsTrue(json_get(json, "transparent"));
  return !json || (format->type == SAMPLE_REAL && format->rows && !format->selection &&
                   (format->components == 4 || (format->components == 3 && !format->transparent)) &&
                   read_count(json, "rows", 1, PICTURE_SIDE_LIMIT, &format->whole_rows) &&
                   read_count(json, "columns", 1, PICTURE_SIDE_LIMIT, &format->whole_columns) &&
                   format->whole_rows * format->whole_columns <= PICTURE_TEXEL_LIMIT);
}

bool channel_format_from_json(struct channel_format *format, const cJSON *json,
                              const struct assets *assets, struct error *error) {
  *format = (struct channel_format){
      .step = json_number(json, "step", 1),
      .discrete = cJSON_IsTrue(json_get(json, "discrete")),
      .internal = cJSON_IsTrue(json_get(json, "internal")),
      .flat = cJSON_IsTrue(json_get(json, "flat")),
      .coarsens = cJSON_IsTrue(json_get(json, "coarsens")),
      .superseded = cJSON_IsTrue(json_get(json, "superseded")),
  };
  while (format->type < COUNT_OF(type_names) &&
         strcmp(json_text(json, "type", ""), type_names[format->type]) != 0)
    format->type++;
  bool ok = text_copy(format->name, sizeof format->name, json_text(json, "name", "")) &&
            format->type < COUNT_OF(type_names) &&
            read_count(json, "rows", 0, CHANNEL_SAMPLE_LIMIT, &format->rows) &&
            read_count(json, "columns", 1, CHANNEL_SAMPLE_LIMIT, &format->columns) &&
            read_count(json, "components", 1, COMPONENT_LIMIT, &format->components) &&
            read_count(json, "tile", 0, 4096, &format->tile) &&
            read_picture(format, json_get(json, "picture")) &&
            (!format->coarsens || format->type == SAMPLE_REAL);
  if (!ok)
    return REFUSE(error, ERROR_BAD_FRAME, "malformed channel %s", json_excerpt(json).text);
  if ((uint64_t)LARGER(format->rows, 1) * format->columns * format->components >
      CHANNEL_SAMPLE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "channel %s has more than %d samples", format->name,
                  CHANNEL_SAMPLE_LIMIT);
  return read_arrays(format, json, assets, error);
}

void channel_format_release(struct channel_format *format) {
  free((void *)format->guide);
  free((void *)format->selection);
  format->guide = format->selection = NULL;
}
