// What of a scene's exact channels a client is sent, and how finely.
#pragma once

#include "protocol/snapshots/snapshot.h"

enum { COARSENESS_LIMIT = 3 };

// Zero is all that the manifest lists, which is what a client gets unless it asks for else.
struct selection {
  uint64_t omitted_regions;
  uint32_t coarseness;
  bool whole;            // pictures at their whole size
  bool omits_superseded; // channels
};

bool selection_equal(struct selection a, struct selection b);

// Without what makes no difference in this scene, so that more clients share one.
struct selection selection_within(struct selection selection, const struct manifest *manifest);

// What to encode, or NULL if the snapshot has no `whole` and needs one. The snapshot has been
// through snapshot_follow(). With `resend`, all channels in which two selections can differ count
// as just changed. Release it with shared_release().
struct snapshot *selection_apply(struct selection selection, const struct snapshot *snapshot,
                                 bool resend);
