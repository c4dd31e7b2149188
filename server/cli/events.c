// The reference of events, from their table.
#include "server/cli/commands.h"
#include "server/devices/osc_methods.h"

#include <stdio.h>

static void print_fields(const struct event_row *row, int from, int to) {
  for (int i = from; i < to; i++)
    printf("%s`%s`", i > from ? ", " : "", row->fields[i]->name);
  printf(" | ");
}

static void print_events(enum event_receiver receiver, const char *title) {
  printf("\n## %s\n\n| `type` | Role | Needs | May have | Meaning |\n|---|---|---|---|---|\n",
         title);
  for (enum event_type type = 0; type < EVENT_TYPE_COUNT; type++) {
    const struct event_row *row = event_row(type);
    if (row->receiver != receiver)
      continue;
    printf("| `%s` | %s | ", row->name, role_name(row->role));
    print_fields(row, 0, row->needed_count);
    print_fields(row, row->needed_count, row->field_count);
    printf("%s. |\n", row->help);
  }
}

static void print_field(const struct event_field *field) {
  static const char *const kinds[FIELD_UNREAD + 1] = {
      [FIELD_NUMBER] = "a number",
      [FIELD_SWITCH] = "true or false",
      [FIELD_OPPOSITE_SWITCH] = "true or false",
      [FIELD_VECTOR] = "[x, y, z]",
      [FIELD_COLOR] = "a colour",
      [FIELD_TEXT] = "text",
      [FIELD_BORROWED_TEXT] = "text",
      [FIELD_IDENTITY] = "a number or text",
      [FIELD_RAY] = "`origin` and `direction`, each [x, y, z]"};
  printf("| `%s` | %s", field->name, kinds[field->kind] ? kinds[field->kind] : "");
  if (field->low < field->high)
    printf(", from %g to %g", field->low, field->high);
  printf(" | %s. |\n", field->help);
}

static enum exit_status list_events(const struct options *options, struct error *error) {
  (void)options, (void)error;
  printf("# Event reference\n\nThis is the output of `fieldcast events`. [Events and "
         "HTTP](events.md) says how to send them.\n");
#define X(receiver, list, title) print_events(receiver, title);
  EVENT_RECEIVERS(X)
#undef X
  printf("\n## Fields\n\n| Field | Value | Meaning |\n|---|---|---|\n");
  for (const struct event_field *field = event_fields; field->key; field++)
    print_field(field);
  printf("\n## OSC addresses\n\n| Under `" OSC_ROOT
         "/` | Arguments; those in brackets may be left out |\n|---|---|\n");
  for (const struct osc_method *method = osc_methods(); method->row; method++) {
    struct bytes words = {0};
    osc_method_describe(method, &words);
    printf("| `%s` | %s |\n", method->address, (char *)words.data);
    bytes_free(&words);
  }
  return EXIT_DONE;
}

const struct command events_command = {
    "events", "", "List every event and message that a client can send, with its fields",
    "fieldcast events", list_events};
