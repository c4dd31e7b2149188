#include "server/cli/commands.h"
#include "sim/engine/look.h"
#include "sim/engine/simulation.h"
#include "sim/shapes/shape.h"

#include <stdio.h>
#include <string.h>

static void print_allowed(const struct param *param) {
  static const char *const kinds[] = {[PARAM_NUMBER] = "",
                                      [PARAM_INTEGER] = "whole, ",
                                      [PARAM_SWITCH] = "true, false",
                                      [PARAM_CHOICE] = "",
                                      [PARAM_VECTOR] = "vector, ",
                                      [PARAM_COLOR] = "colour",
                                      [PARAM_TEXT] = "text",
                                      [PARAM_FILE] = "file",
                                      [PARAM_POINTS] = "points, ",
                                      [PARAM_RGBA] = "colour with alpha",
                                      [PARAM_TRIGGER] = "button"};
  fputs(param->type == PARAM_TEXT && param->choices ? "list of " : kinds[param->type], stdout);
  for (int i = 0; param->choices && param->choices[i]; i++)
    printf("%s%s", i ? ", " : "", param->choices[i]);
  if (param->low < param->high)
    printf("%.10g to %.10g%s%s", param->low, param->high, *param->unit ? " " : "", param->unit);
}

static int print_table(const char *wanted, const char *kind, const char *name, const char *help,
                       const struct param_table *table) {
  if (wanted && strcmp(wanted, name) != 0)
    return 0;
  printf("\n## %s`%s`\n\n%s.\n", kind, name, help);
  if (table->count)
    printf("\n| Name | Default | Allowed | Meaning |\n|---|---|---|---|\n");
  for (size_t i = 0; i < table->count; i++) {
    const struct param *param = &table->rows[i];
    printf("| `%s`%s | %s | ", param->name, param->rebuild ? " ↻" : "",
           param->initial ? param->initial : "");
    print_allowed(param);
    printf(" | %s |\n", param->help);
  }
  return 1;
}

static enum exit_status list_parameters(const struct options *options, struct error *error) {
  const char *wanted = options->operand;
  if (!wanted)
    printf("# Parameters\n\nThis is the output of `fieldcast parameters`. A change to a parameter "
           "marked ↻ "
           "loads the scene\nagain; the others take effect at the next tick.\n");
  int printed = print_table(wanted, "", "look", "A scene's sky, light and first view", &look_table);
  printed += print_table(wanted, "", "object", "What every object has", &object_table);
  for (const struct simulation_type *const *type = simulation_types; *type; type++)
    printed += print_table(wanted, "Simulation ", (*type)->name, (*type)->help, (*type)->params);
  for (const struct shape_type *const *type = shape_types; *type; type++)
    printed += print_table(wanted, "Shape ", (*type)->name, (*type)->help, &(*type)->params);
  return printed || simulation_type_find(wanted, error) ? EXIT_DONE : EXIT_USAGE;
}

const struct command parameters_command = {
    "parameters", "[NAME]", "List the parameters of every simulation and shape, or of one",
    "fieldcast parameters wave", list_parameters};
