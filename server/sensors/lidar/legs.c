#include "server/sensors/lidar/legs.h"

#define THINNEST_LEG 0.045f
#define WIDEST_LEG 0.26f
#define WIDEST_BODY 0.8f
#define LEG_DEPTH 0.06f // from the mean of the echoes to the middle
#define BODY_DEPTH 0.11f

static void add_leg(struct legs *legs, const struct blob *part, const struct blob *whole,
                    float depth) {
  float scale = 1 + depth / fmaxf(hypotf(part->at[0], part->at[1]), depth);
  bool is_thin = whole->width < THINNEST_LEG, may_start = whole->length < WIDEST_BODY;
  legs->items[legs->count++] = (struct leg){part->first,
                                            part->last,
                                            {part->at[0] * scale, part->at[1] * scale},
                                            .is_thin = is_thin && !whole->is_cut,
                                            .is_clear = may_start && !is_thin && !whole->is_cut,
                                            .may_start = may_start};
}

// What is too wide for one person may be several who touch, unless it is straight.
void legs_find(struct legs *legs, const struct echoes *echoes, const struct blob *blobs,
               int count) {
  legs->count = 0;
  for (const struct blob *blob = blobs; blob < blobs + count; blob++) {
    if (blob->length >= WIDEST_BODY && blob_is_straight(blob, echoes))
      continue;
    int beams = blob->last - blob->first + 1;
    int parts = blob->is_single ? 1 : (int)ceilf(blob->length / WIDEST_LEG);
    float depth = parts > 1 ? BODY_DEPTH : fminf(0.4f * blob->width, LEG_DEPTH);
    struct blob part;
    for (int i = 0; i < parts && legs->count < LEG_LIMIT; i++)
      if (blob_measure(&part, echoes, blob->first + beams * i / parts,
                       blob->first + beams * (i + 1) / parts - 1))
        add_leg(legs, &part, blob, depth);
  }
}
