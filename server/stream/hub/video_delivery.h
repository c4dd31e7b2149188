// A video frame cannot be skipped, so a client is sent all that it lacks of a stream before each of
// its frames. It changes stream where that costs little: at or soon after a key frame.
#pragma once

#include "server/stream/hub/client.h"

// Call just before the client is sent the bundle's frame.
void video_deliver(struct client *client, const struct view *view, const struct bundle *bundle);

// Adds the streams that the client has, wants, or needs until it can have what it wants.
void video_add_demand(const struct client *client, const struct view *view,
                      const struct bundle *bundle, struct picture_demand *demand);
