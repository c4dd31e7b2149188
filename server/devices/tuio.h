// TUIO 1.1 cursors and blobs: which fingers each tracker has down, and where. It sends nothing
// itself.
#pragma once

#include "server/live/director/finger.h"

enum { TUIO_TRACKER_LIMIT = 16, TUIO_CURSOR_LIMIT = 64, TUIO_PROFILE_COUNT = 4 };

struct tuio_cursor {
  double id, x, y; // from the top left, 0 to 1
  bool placed;     // a `set` has come for it
  bool is_blob;
  uint32_t source; // the callbacks' own, for one that is a person
  struct finger finger;
};

// Each profile has its own list and frames.
struct tuio_profile {
  struct tuio_cursor cursors[TUIO_CURSOR_LIMIT], draft[TUIO_CURSOR_LIMIT];
  int count, draft_count;
  bool drafting;
  double frame, committed_at;
  int repeats; // of the list, since it was last empty
};

struct tuio_tracker {
  char name[NAME_CAPACITY]; // as it gave it, or empty
  char host[64];            // empty while it is unused
  struct tuio_profile profiles[TUIO_PROFILE_COUNT];
  double heard_at;
};

// Set the callbacks; the rest starts as zero.
struct tuio {
  void (*touch)(void *context, const struct tuio_tracker *tracker, struct tuio_cursor *cursor);
  void (*lift)(void *context, struct tuio_cursor *cursor);
  void *context;
  struct tuio_tracker trackers[TUIO_TRACKER_LIMIT];
  char named[NAME_CAPACITY], named_by[64]; // by the `source` message of the bundle being read
  uint64_t last_id;
};

// One message. Those of other profiles, such as tagged objects, are passed over.
bool tuio_take(struct tuio *tuio, const char *host, const char *address, const cJSON *arguments,
               double now, struct error *error);

// Call often. Touches again with fingers that are held still, and lifts those of dead trackers.
void tuio_tend(struct tuio *tuio, double now);
