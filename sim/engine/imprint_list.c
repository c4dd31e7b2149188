#include "sim/engine/imprint_list.h"

#include <assert.h>

enum { IMPRINT_UNIT = 7, TEXELS_EACH = sizeof(struct listed_imprint) / sizeof(vec4) };
#define FAINTEST 0.01f

void imprint_list_init(struct imprint_list *list, struct gpu *gpu) {
  list->image = list_image_create(gpu, GL_RGBA32F, (size_t)TEXELS_EACH * IMPRINT_LIMIT, NULL);
}

struct listed_imprint imprint_listed(const struct visitor *visitor, const struct imprint *imprint,
                                     double radius, double scale) {
  struct listed_imprint listed = {.radius = (float)fmax(radius, 1e-6),
                                  .strength = (float)(scale * imprint->strength),
                                  .stillness = visitor->stillness};
  glm_vec3_copy((float *)imprint->place, listed.place);
  glm_vec3_copy((float *)imprint->normal, listed.normal);
  glm_vec3_copy((float *)imprint->velocity, listed.velocity);
  return listed;
}

void imprint_list_add(struct imprint_list *list, struct listed_imprint imprint) {
  assert(list->count < IMPRINT_LIMIT);
  imprint.radius *= 0.6f + 0.4f * fminf(imprint.strength, 1);
  if (imprint.strength > FAINTEST)
    list->items[list->count++] = imprint;
}

void imprint_list_share(const struct imprint_list *list, struct kernel *kernel) {
  if (list->count)
    list_image_fill(&list->image, list->items);
  list_image_bind(&list->image, IMPRINT_UNIT);
  kernel_set(kernel, "imprint_count", list->count);
}
