// How a scene's pictures are cut into regions. Each region is a video stream in each of the sizes.
#pragma once

#include "protocol/snapshots/channel_format.h"

enum {
  REGION_LIMIT = 48,
  VIDEO_SIZE_LIMIT = 8,
  VIDEO_STREAM_LIMIT = REGION_LIMIT * VIDEO_SIZE_LIMIT
};
enum { WINDOW_SIDE_LIMIT = 4096, REGION_POINTS_A_SIDE = 5 };

// The first is the largest. The last is the one before it again, for poor links.
struct video_size {
  uint32_t divisor; // texels of the whole picture along one of the video's
  uint32_t stride;  // frames of the scene for each of the video's
};

// What one stream shows: its region and a margin. The corner is in the whole picture's texels, and
// may lie outside it. The size is in the video's, and even.
struct video_window {
  int32_t x, y;
  uint32_t width, height;
};

struct region {
  uint32_t channel;
  struct tile core; // in the whole picture's texels
  struct video_window windows[VIDEO_SIZE_LIMIT];
  // Where it lies in the scene, row by row. One that is not placed may be seen from anywhere.
  bool placed;
  float points[REGION_POINTS_A_SIDE * REGION_POINTS_A_SIDE][3];
};

// Zero is a scene with no pictures.
struct video_layout {
  uint32_t size_count, region_count;
  struct video_size sizes[VIDEO_SIZE_LIMIT];
  struct region regions[REGION_LIMIT];
};

// What a source is to make beside the exact channels of its manifest.
struct picture_demand {
  bool whole;                         // exact pictures at their whole size
  uint64_t regions[VIDEO_SIZE_LIMIT]; // for each size, a bit for each region
};

static inline uint32_t video_stream_count(const struct video_layout *layout) {
  return layout->size_count * layout->region_count;
}

static inline uint32_t video_stream(const struct video_layout *layout, uint32_t region,
                                    uint32_t size) {
  return size * layout->region_count + region;
}

static inline uint64_t video_all_regions(const struct video_layout *layout) {
  return (UINT64_C(1) << layout->region_count) - 1;
}

// Rows of a stream's frames. A transparent picture's alpha follows its colours, as grey.
static inline uint32_t video_frame_height(const struct channel_format *format,
                                          const struct video_window *window) {
  return window->height << format->transparent;
}

cJSON *video_layout_to_json(const struct video_layout *layout);

// NULL, or a codec that is not known here, reads as no video.
bool video_layout_from_json(struct video_layout *layout, const cJSON *json,
                            const struct channel_format *channels, uint32_t channel_count,
                            struct error *error);
