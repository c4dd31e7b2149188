// Decides how a scene's pictures travel: the size of their exact copies, and their video streams.
#pragma once

#include "protocol/snapshots/video_layout.h"
#include "sim/engine/channel.h"

// In all exact copies together. A slow tablet decodes so many in time.
enum { EXACT_TEXEL_LIMIT = 1 << 18 };

// For the streamed channels, in their order. Gives the format that the manifest has for each.
bool picture_plan(struct channel *const *channels, uint32_t count, double rate,
                  struct channel_format *formats, struct video_layout *video, struct error *error);
