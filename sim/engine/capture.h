// Quantises a scene's channels and reads them back behind a fence, so that the next step can be
// under way while the last one's result is still on its way.
#pragma once

#include "protocol/snapshots/samples_copier.h"
#include "sim/engine/picture_capture.h"

enum { CAPTURE_DEPTH = 2 };

struct sized_buffer {
  GLuint name;
  size_t size;
};

struct capture_slot {
  GLsync fence;
  double begun_at;
  struct snapshot *snapshot; // a NULL channel is one that did not change
  struct staging staging[CHANNEL_LIMIT], faults;
  bool copied[CHANNEL_LIMIT];
  struct picture_slot pictures;
};

struct capture {
  struct scene *scene;
  struct picture_demand demand; // the owner may change it between captures
  struct picture_capture pictures;
  struct channel *channels[CHANNEL_LIMIT]; // the streamed ones
  struct kernel *quantise;
  struct sized_buffer quantised[CHANNEL_LIMIT];
  GLuint faults;
  struct capture_slot slots[CAPTURE_DEPTH];
  int oldest, pending;
  struct samples *latest[CHANNEL_LIMIT];
  struct samples_copier copiers[CHANNEL_LIMIT];
  uint64_t quiet_until[CHANNEL_LIMIT]; // the tick before which a fault is not logged again
};

// These three need the scene's context.
void capture_init(struct capture *capture, struct scene *scene);

// Starts on the scene as it is now. Fewer than CAPTURE_DEPTH may be pending.
void capture_begin(struct capture *capture, struct moment moment);

// The oldest pending snapshot, or NULL if there is none within `timeout` seconds. A simulation
// that gave a NaN or an infinity is reset, and those values read as 0.
struct snapshot *capture_finish(struct capture *capture, double timeout);

void capture_free(struct capture *capture);
