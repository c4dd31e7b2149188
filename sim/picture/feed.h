// A picture that acts on a simulation at the places where it lies. One that lies nowhere, as a file
// does, is laid on the taker's own objects or area.
#pragma once

#include "sim/gpu/list_image.h"
#include "sim/picture/input.h"

// It starts as zero, and must not move once it is open.
struct picture_feed {
  struct picture_input *input;
  const struct picture_layout *layout; // NULL if it still lies nowhere
  struct picture_layout own;
  double aspect;
};

// `value` is as for picture_input_open(). There may be no `objects`.
bool picture_feed_open(struct picture_feed *feed, struct simulation *taker, const char *value,
                       struct object *const *objects, int count, struct error *error);
void picture_feed_close(struct picture_feed *feed);

// These give coordinates in the picture, or -1 for both. The first looks `reach` metres to either
// side of a point in the world, and needs a layout. The second fits the picture into an area.
void picture_feed_find(const struct picture_feed *feed, const vec3 point, const vec3 normal,
                       float reach, float at[2]);
void picture_feed_fit(const struct picture_feed *feed, const double size[2], const double place[2],
                      float at[2]);

// Which parts of a picture count, for a taker that wants one number from 0 to 1.
enum picture_key { KEY_BRIGHT, KEY_DARK, KEY_OPAQUE };
extern const char *const picture_key_names[];

// That number for each of a list of places. The context owns all that it holds.
struct picture_probe {
  struct list_image places, values;
  struct kernel *sample;
  uint64_t version;
};

void picture_probe_init(struct picture_probe *probe, struct gpu *gpu, enum picture_key key,
                        const vec2 *places, size_t count);

// Brings `values` up to date. False if they were.
bool picture_probe_update(struct picture_probe *probe, struct picture_feed *feed);
