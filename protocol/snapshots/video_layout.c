#include "protocol/snapshots/video_layout.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <string.h>

enum { POINT_NUMBERS = 3 * REGION_POINTS_A_SIDE * REGION_POINTS_A_SIDE, DIVISOR_LIMIT = 256 };

static cJSON *box_to_json(double x, double y, double width, double height) {
  return cJSON_CreateDoubleArray((double[]){x, y, width, height}, 4);
}

static cJSON *region_to_json(const struct region *region, uint32_t size_count) {
  cJSON *json = cJSON_CreateObject();
  const struct tile *core = &region->core;
  cJSON_AddNumberToObject(json, "channel", region->channel);
  cJSON_AddItemToObject(json, "core", box_to_json(core->x, core->y, core->width, core->height));
  cJSON *windows = cJSON_AddArrayToObject(json, "windows");
  for (const struct video_window *w = region->windows; w < region->windows + size_count; w++)
    cJSON_AddItemToArray(windows, box_to_json(w->x, w->y, w->width, w->height));
  if (region->placed)
    cJSON_AddItemToObject(json, "points",
                          json_rounded_floats((const float *)region->points, POINT_NUMBERS));
  return json;
}

cJSON *video_layout_to_json(const struct video_layout *layout) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "codec", "h264");
  cJSON *sizes = cJSON_AddArrayToObject(json, "sizes");
  for (uint32_t s = 0; s < layout->size_count; s++) {
    cJSON *size = cJSON_CreateObject();
    cJSON_AddNumberToObject(size, "divisor", layout->sizes[s].divisor);
    cJSON_AddNumberToObject(size, "stride", layout->sizes[s].stride);
    cJSON_AddItemToArray(sizes, size);
  }
  cJSON *regions = cJSON_AddArrayToObject(json, "regions");
  for (uint32_t r = 0; r < layout->region_count; r++)
    cJSON_AddItemToArray(regions, region_to_json(&layout->regions[r], layout->size_count));
  return json;
}

static bool is_whole(double value, double low, double high) {
  return value >= low && value <= high && value == floor(value);
}

static bool read_size(struct video_size *size, const cJSON *json) {
  double divisor = json_number(json, "divisor", 0), stride = json_number(json, "stride", 0);
  if (!is_whole(divisor, 1, DIVISOR_LIMIT) || !is_whole(stride, 1, 1000))
    return false;
  *size = (struct video_size){(uint32_t)divisor, (uint32_t)stride};
  return true;
}

// It must hold all of the core.
static bool read_window(struct video_window *window, const cJSON *json, struct tile core,
                        uint32_t divisor) {
  double box[4], start[2] = {core.x, core.y}, length[2] = {core.width, core.height};
  bool ok = json_to_numbers(json, box, 4);
  for (int axis = 0; ok && axis < 2; axis++)
    ok = is_whole(box[axis], -PICTURE_SIDE_LIMIT, start[axis]) &&
         is_whole(box[2 + axis] / 2, 2, WINDOW_SIDE_LIMIT / 2.0) &&
         box[axis] + box[2 + axis] * divisor >= start[axis] + length[axis];
  if (ok)
    *window =
        (struct video_window){(int32_t)box[0], (int32_t)box[1], (uint32_t)box[2], (uint32_t)box[3]};
  return ok;
}

static bool read_region(struct region *region, const cJSON *json, const struct video_layout *layout,
                        const struct channel_format *channels, uint32_t channel_count) {
  double channel = json_number(json, "channel", -1), core[4], points[POINT_NUMBERS];
  if (!is_whole(channel, 0, channel_count - 1.0) ||
      !json_to_numbers(json_get(json, "core"), core, 4))
    return false;
  region->channel = (uint32_t)channel;
  const struct channel_format *format = &channels[region->channel];
  double whole[2] = {format->whole_columns, format->whole_rows};
  for (int axis = 0; axis < 2; axis++)
    if (!is_whole(core[axis], 0, whole[axis]) ||
        !is_whole(core[2 + axis], 1, whole[axis] - core[axis]))
      return false;
  region->core =
      (struct tile){(uint32_t)core[0], (uint32_t)core[1], (uint32_t)core[2], (uint32_t)core[3]};
  region->placed = json_to_numbers(json_get(json, "points"), points, POINT_NUMBERS);
  for (int i = 0; region->placed && i < POINT_NUMBERS; i++)
    region->points[i / 3][i % 3] = (float)CLAMPED(points[i], -1e9, 1e9);
  const cJSON *windows = json_get(json, "windows");
  bool ok = cJSON_IsArray(windows);
  for (uint32_t s = 0; ok && s < layout->size_count; s++)
    ok = read_window(&region->windows[s], cJSON_GetArrayItem(windows, (int)s), region->core,
                     layout->sizes[s].divisor);
  return ok;
}

static bool is_list(const cJSON *json, int limit) {
  return cJSON_IsArray(json) && json->child && cJSON_GetArraySize(json) <= limit;
}

bool video_layout_from_json(struct video_layout *layout, const cJSON *json,
                            const struct channel_format *channels, uint32_t channel_count,
                            struct error *error) {
  layout->size_count = layout->region_count = 0;
  if (strcmp(json_text(json, "codec", ""), "h264") != 0)
    return true;
  const cJSON *sizes = json_get(json, "sizes"), *regions = json_get(json, "regions");
  bool ok = is_list(sizes, VIDEO_SIZE_LIMIT) && is_list(regions, REGION_LIMIT);
  for (const cJSON *size = ok ? sizes->child : NULL; ok && size; size = size->next)
    ok = read_size(&layout->sizes[layout->size_count++], size);
  for (const cJSON *region = ok ? regions->child : NULL; ok && region; region = region->next)
    ok = read_region(&layout->regions[layout->region_count++], region, layout, channels,
                     channel_count);
  return ok || REFUSE(error, ERROR_BAD_FRAME, "the scene's video is malformed");
}
