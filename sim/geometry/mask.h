// A picture whose pixels are each in or out, and ways to tidy one.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// From the top row down. All that lies beyond its edges is out.
struct mask {
  bool *in;
  int width, height;
};

// Of pixels: the first, and one past the last.
struct mask_box {
  int low[2], high[2];
};

struct mask mask_create(int width, int height);
struct mask mask_copy(const struct mask *mask);
void mask_free(struct mask *mask);

static inline size_t mask_size(const struct mask *mask) {
  return (size_t)mask->width * (size_t)mask->height;
}

static inline bool mask_at(const struct mask *mask, int x, int y) {
  return x >= 0 && y >= 0 && x < mask->width && y < mask->height && mask->in[y * mask->width + x];
}

size_t mask_area(const struct mask *mask);
struct mask_box mask_bounds(const struct mask *mask);
int mask_box_side(struct mask_box box); // the longer one

// The box may reach past the mask's edges.
struct mask mask_crop(const struct mask *mask, struct mask_box box);

// By a disc. The mask's edges neither add to it nor take from it.
void mask_grow(struct mask *mask, double radius);
void mask_shrink(struct mask *mask, double radius);

// Takes in all that is enclosed.
void mask_fill_holes(struct mask *mask);

// Pixels that touch, even at a corner, are one part.
struct mask_parts {
  int *numbers;  // of each pixel's part, from 1; 0 for those that are out
  size_t *areas; // by number
  int count;
};

struct mask_parts mask_find_parts(const struct mask *mask);
void mask_parts_free(struct mask_parts *parts);
void mask_keep_largest(struct mask *mask);
