// Writes the parameter tables as TypeScript, so that tsc knows which names the pages may read.
#include "sim/engine/look.h"
#include "sim/engine/simulation.h"
#include "sim/shapes/shape.h"

#include <stdio.h>

static void print_table(const char *name, const struct param_table *table) {
  static const char *const kinds[] = {
      [PARAM_NUMBER] = "number", [PARAM_INTEGER] = "number", [PARAM_SWITCH] = "switch",
      [PARAM_VECTOR] = "vector", [PARAM_COLOR] = "color",    [PARAM_TEXT] = "text",
      [PARAM_POINTS] = "points", [PARAM_RGBA] = "vector",    [PARAM_TRIGGER] = "switch"};
  printf("  \"%s\": {\n", name);
  for (const struct param *param = table->rows; param < table->rows + table->count; param++) {
    if (param->type == PARAM_CHOICE) {
      printf("    \"%s\": { choice: never", param->name);
      for (const char *const *choice = param->choices; *choice; choice++)
        printf(" | \"%s\"", *choice);
      printf(" };\n");
    } else if (param->type != PARAM_FILE) { // pages are never sent those
      printf("    \"%s\": \"%s\";\n", param->name, kinds[param->type]);
    }
  }
  printf("  };\n");
}

int main(void) {
  printf("export interface ParamTables {\n");
  print_table("look", &look_table);
  print_table("object", &object_table);
  print_table("room", &room_shape.params);
  for (const struct simulation_type *const *type = simulation_types; *type; type++)
    print_table((*type)->name, (*type)->params);
  printf("}\n");
  return fflush(stdout) != 0;
}
