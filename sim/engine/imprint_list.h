// People's imprints for kernels, which read them through shaders/lib/imprints.glsl.
#pragma once

#include "sim/engine/visitors.h"
#include "sim/gpu/kernel.h"
#include "sim/gpu/list_image.h"

enum { IMPRINT_LIMIT = 2 * PERSON_LIMIT };

struct listed_imprint {
  vec3 place;
  float radius;
  vec3 normal;
  float strength;
  vec3 velocity;
  float stillness;
};

// Set `count` to 0 to fill it anew.
struct imprint_list {
  struct list_image image;
  int count;
  struct listed_imprint items[IMPRINT_LIMIT];
};

void imprint_list_init(struct imprint_list *list, struct gpu *gpu);

// `scale` multiplies its strength.
struct listed_imprint imprint_listed(const struct visitor *visitor, const struct imprint *imprint,
                                     double radius, double scale);

// Leaves out one that is too faint to matter. A faint one is smaller, lest it hide its neighbours.
void imprint_list_add(struct imprint_list *list, struct listed_imprint imprint);

// It stays bound until another list is shared.
void imprint_list_share(const struct imprint_list *list, struct kernel *kernel);
