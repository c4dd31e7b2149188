#include "sim/engine/picture_plan.h"

#include "protocol/support/memory.h"

#include <math.h>

// With their margins, regions this large are within every hardware encoder's and decoder's limits.
enum { CORE_SIDE_LIMIT = 2016, MACROBLOCK = 16 };
// Margins are in the video's own texels. They let a page filter right up to a region's edge.
enum { NARROW_MARGIN = 8, WIDE_MARGIN = 16, WIDE_MARGIN_FROM = 512 };
// A view that reaches no further into a region than this is served by its neighbour's margin.
#define INSET_TEXELS 3.0
#define SHORTEST_PIECE_SHARE (1.0 / 16)
#define SLOWEST_VIDEO_RATE 30.0

static uint32_t divide_up(uint32_t number, uint32_t divisor) {
  return (number + divisor - 1) / divisor;
}

static double texels_at(const struct channel_format *formats, uint32_t count, uint32_t divisor) {
  double texels = 0;
  for (const struct channel_format *format = formats; format < formats + count; format++)
    texels +=
        (double)divide_up(format->whole_rows, divisor) * divide_up(format->whole_columns, divisor);
  return texels;
}

static void choose_sizes(struct video_layout *video, const struct channel_format *formats,
                         uint32_t count, double rate) {
  uint32_t divisor = 1;
  video->sizes[video->size_count++] = (struct video_size){divisor, 1};
  while (texels_at(formats, count, divisor) > EXACT_TEXEL_LIMIT &&
         video->size_count < VIDEO_SIZE_LIMIT - 1)
    video->sizes[video->size_count++] = (struct video_size){divisor *= 2, 1};
  video->sizes[video->size_count++] =
      (struct video_size){divisor, (uint32_t)fmax(round(rate / SLOWEST_VIDEO_RATE), 1)};
}

static struct video_window window_round(struct tile core, uint32_t divisor) {
  uint32_t margin =
      LARGER(core.width, core.height) / divisor < WIDE_MARGIN_FROM ? NARROW_MARGIN : WIDE_MARGIN;
  uint32_t start[2] = {core.x / divisor, core.y / divisor}, length[2];
  uint32_t end[2] = {core.x + core.width, core.y + core.height};
  for (int axis = 0; axis < 2; axis++)
    length[axis] = MACROBLOCK *
                   divide_up(divide_up(end[axis], divisor) - start[axis] + 2 * margin, MACROBLOCK);
  return (struct video_window){((int32_t)start[0] - (int32_t)margin) * (int32_t)divisor,
                               ((int32_t)start[1] - (int32_t)margin) * (int32_t)divisor, length[0],
                               length[1]};
}

static void place_region(struct region *region, const struct channel *channel) {
  const struct tile *core = &region->core;
  double start[2] = {core->x, core->y}, length[2] = {core->width, core->height};
  double whole[2] = {channel->format.columns, channel->format.rows};
  region->placed = true;
  for (int i = 0; i < (int)COUNT_OF(region->points); i++) {
    int steps[2] = {i % REGION_POINTS_A_SIDE, i / REGION_POINTS_A_SIDE};
    double uv[2];
    for (int axis = 0; axis < 2; axis++) {
      bool wraps = !axis && channel->format.wraps;
      double inset = fmin(INSET_TEXELS, length[axis] / 4), end = start[axis] + length[axis];
      double low = start[axis] + (wraps || start[axis] > 0 ? inset : 0);
      double high = end - (wraps || end < whole[axis] ? inset : 0);
      uv[axis] = (low + (high - low) * steps[axis] / (REGION_POINTS_A_SIDE - 1)) / whole[axis];
    }
    channel->locate(channel->context, uv, region->points[i]);
  }
}

// Of the columns from `left` to before `right`. False if that makes too many regions.
static bool add_piece(struct video_layout *video, const struct channel *channel, uint32_t index,
                      uint32_t left, uint32_t right) {
  uint32_t width = right - left, rows = channel->format.rows;
  uint32_t across = divide_up(width, CORE_SIDE_LIMIT), up = divide_up(rows, CORE_SIDE_LIMIT);
  for (uint32_t row = 0; row < up; row++) {
    for (uint32_t column = 0; column < across; column++) {
      if (video->region_count == REGION_LIMIT)
        return false;
      struct region *region = &video->regions[video->region_count++];
      uint32_t x = width * column / across, y = rows * row / up;
      *region = (struct region){
          index, {left + x, y, width * (column + 1) / across - x, rows * (row + 1) / up - y}};
      for (uint32_t s = 0; s < video->size_count; s++)
        region->windows[s] = window_round(region->core, video->sizes[s].divisor);
      if (channel->locate)
        place_region(region, channel);
    }
  }
  return true;
}

static bool add_picture(struct video_layout *video, const struct channel *channel, uint32_t index) {
  uint32_t columns = channel->format.columns, left = 0;
  double shortest = fmax(SHORTEST_PIECE_SHARE * columns, MACROBLOCK);
  for (int i = 0; i < channel->cut_count; i++) {
    double cut = round((double)channel->cuts[i] * columns);
    if (cut - left < shortest || columns - cut < shortest)
      continue;
    if (!add_piece(video, channel, index, left, (uint32_t)cut))
      return false;
    left = (uint32_t)cut;
  }
  return add_piece(video, channel, index, left, columns);
}

bool picture_plan(struct channel *const *channels, uint32_t count, double rate,
                  struct channel_format *formats, struct video_layout *video, struct error *error) {
  video->size_count = video->region_count = 0;
  for (uint32_t c = 0; c < count; c++) {
    const struct channel_format *format = &channels[c]->format;
    formats[c] = *format;
    if (LARGER(format->whole_rows, format->whole_columns) > PICTURE_SIDE_LIMIT ||
        format->whole_rows * format->whole_columns > PICTURE_TEXEL_LIMIT)
      return REFUSE(error, ERROR_TOO_LARGE,
                    "%s would be %u by %u texels, and a picture may have %d a side and %d in all",
                    format->name, format->columns, format->rows, PICTURE_SIDE_LIMIT,
                    PICTURE_TEXEL_LIMIT);
  }
  if (texels_at(formats, count, 1) == 0)
    return true;
  choose_sizes(video, formats, count, rate);
  uint32_t divisor = 1;
  while (texels_at(formats, count, divisor) > EXACT_TEXEL_LIMIT)
    divisor++;
  for (uint32_t c = 0; c < count; c++) {
    if (!formats[c].picture)
      continue;
    formats[c].rows = divide_up(formats[c].whole_rows, divisor);
    formats[c].columns = divide_up(formats[c].whole_columns, divisor);
    if (!add_picture(video, channels[c], c))
      return REFUSE(error, ERROR_TOO_LARGE,
                    "with %s, the pictures would be more than %d video streams; use fewer or "
                    "smaller ones",
                    formats[c].name, REGION_LIMIT);
  }
  return true;
}
