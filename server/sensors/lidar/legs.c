#include "server/sensors/lidar/legs.h"

#define THINNEST_LEG 0.045f
#define THINNEST_LONE_LEG 0.08f
#define NARROWEST_PAIR 0.21f
#define WIDEST_LEG 0.3f
#define WIDEST_BODY 0.68f
#define LIMB_METRES 0.38f
#define FURNITURE_METRES 0.8f
#define FURNITURE_BEND 0.03f
#define PANEL_BEND 0.012f
#define APART_METRES 0.2f
#define LEG_DEPTH 0.06f // from the mean of the echoes to the middle
#define BODY_DEPTH 0.12f

// Dark things come and go in a lidar's sight, most of all where nothing is behind them.
static enum leg_look look_of(const struct blob *blob, const struct echoes *echoes,
                             const struct background *background) {
  if (blob->length >= FURNITURE_METRES ||
      (blob->length > WIDEST_LEG && blob_bend(blob, echoes) < PANEL_BEND) ||
      background_is_near(background, echoes->scan, blob->first, APART_METRES) ||
      background_is_near(background, echoes->scan, blob->last, APART_METRES))
    return LEG_LIKE_FURNITURE;
  if (blob->width < THINNEST_LEG || blob->is_cut)
    return LEG_UNCLEAR;
  return blob->is_backed && blob->width > THINNEST_LONE_LEG ? LEG_CLEAR : LEG_CLEAR_IN_A_PAIR;
}

static struct leg make_leg(const struct blob *part, enum leg_look look) {
  bool is_both = !part->is_single && part->width > NARROWEST_PAIR;
  bool is_body = is_both && part->length > WIDEST_LEG;
  float depth = is_body ? BODY_DEPTH : fminf(0.4f * part->width, LEG_DEPTH);
  float scale = 1 + depth / fmaxf(hypotf(part->at[0], part->at[1]), depth);
  return (struct leg){{part->at[0] * scale, part->at[1] * scale},
                      look,
                      .is_both = is_both,
                      .is_body = is_body,
                      .is_single = part->is_single,
                      .is_thin = part->width < THINNEST_LEG && !part->is_cut};
}

// What is beside a body is its arm, its hem or its bag.
static void drop_limbs(struct legs *legs) {
  for (int i = legs->count - 1; i >= 0; i--) {
    struct leg *leg = &legs->items[i];
    bool is_limb = false;
    for (int k = 0; k < legs->count && !leg->is_both; k++)
      is_limb |=
          legs->items[k].is_both && distance_between(leg->at, legs->items[k].at) < LIMB_METRES;
    if (is_limb)
      *leg = legs->items[--legs->count];
  }
}

// What is too wide for one person may be several who touch, unless it is straight.
void legs_find(struct legs *legs, const struct echoes *echoes, const struct background *background,
               const struct blob *blobs, int count) {
  legs->count = 0;
  for (const struct blob *blob = blobs; blob < blobs + count; blob++) {
    if ((blob->is_single && blob->width < THINNEST_LEG) ||
        (blob->length >= FURNITURE_METRES && blob_bend(blob, echoes) < FURNITURE_BEND))
      continue;
    int beams = blob->last - blob->first + 1;
    int parts = blob->is_single ? 1 : (int)ceilf(blob->length / WIDEST_BODY);
    enum leg_look look = look_of(blob, echoes, background);
    struct blob part;
    for (int i = 0; i < parts && legs->count < LEG_LIMIT; i++)
      if (blob_measure(&part, echoes, blob->first + beams * i / parts,
                       blob->first + beams * (i + 1) / parts - 1))
        legs->items[legs->count++] = make_leg(&part, look);
  }
  drop_limbs(legs);
}
