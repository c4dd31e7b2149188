// Prints the doctor's findings.
#include "server/cli/commands.h"
#include "server/cli/doctor.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { REPORT_WIDTH = 100, TOPIC_WIDTH = 13, MARK_WIDTH = 9 };

// The cursor is in the text's column already. Commands, which follow a colon, stay on one line.
static void print_wrapped(const char *text) {
  const int indent = MARK_WIDTH + TOPIC_WIDTH;
  for (int column = indent; *text; text += strspn(text, " ")) {
    bool is_command = !strncmp(text, "sudo ", strlen("sudo "));
    int length = (int)strcspn(text, is_command ? "" : " ");
    if (column > indent && (is_command || column + 1 + length > REPORT_WIDTH))
      column = printf("\n%*s", indent, "") - 1;
    column += printf("%s%.*s", column > indent ? " " : "", length, text);
    text += length;
  }
  putchar('\n');
}

static void print_finding(const cJSON *finding) {
  const char *name = json_text(finding, "name", NULL), *advice = json_text(finding, "advice", "");
  char mark[MARK_WIDTH];
  snprintf(mark, sizeof mark, "%s", json_text(finding, "status", ""));
  for (char *letter = mark; *letter && strcmp(mark, "ok") != 0; letter++)
    *letter = (char)toupper(*letter);
  struct bytes text = {0};
  bytes_print(&text, "%s%s%s", name ? name : "", name ? ": " : "",
              json_text(finding, "message", ""));
  bytes_print(&text, "%s", text.size && strchr(".?", text.data[text.size - 1]) ? "" : ".");
  printf("%-*s%-*s", MARK_WIDTH, mark, TOPIC_WIDTH, json_text(finding, "check", ""));
  print_wrapped((char *)text.data);
  bytes_free(&text);
  if (advice[0]) {
    printf("%*s", MARK_WIDTH + TOPIC_WIDTH, "-> ");
    print_wrapped(advice);
  }
}

int doctor_report(const struct options *options, cJSON *findings) {
  int errors = 0;
  for (const cJSON *finding = findings->child; finding; finding = finding->next) {
    errors += !strcmp(json_text(finding, "status", ""), severity_names[FINDING_ERROR]);
    if (!options->json)
      print_finding(finding);
  }
  if (options->json) {
    cJSON *result = cJSON_CreateObject();
    cJSON_AddBoolToObject(result, "ok", !errors);
    json_put(result, "checks", findings);
    print_result(options, result);
  } else {
    puts(errors ? "" : "\nNothing must be mended.");
    cJSON_Delete(findings);
  }
  fflush(stdout);
  return errors;
}
