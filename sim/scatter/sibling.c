#include "sim/scatter/sibling.h"

#include "protocol/support/choices.h"
#include "sim/engine/scene.h"

#include <string.h>

const struct simulation *sibling_find(const struct simulation *asker, const char *name,
                                      const char *type, struct error *error) {
  struct choices choices = {.given = name};
  for (int i = 0; i < asker->scene->spec.simulation_count; i++) {
    const struct simulation *other = &asker->scene->simulations[i];
    if (strcmp(other->type->name, type) != 0)
      continue;
    if (!strcmp(other->name, name))
      return other;
    choices_add(&choices, other->name);
  }
  choices_explain(&choices, type, error);
  return NULL;
}
