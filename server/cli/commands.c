#include "server/cli/commands.h"

#include "protocol/support/text.h"

#include <stdio.h>

static void print_member(const cJSON *member) {
  bool one_a_line = cJSON_IsArray(member) && cJSON_IsObject(member->child);
  for (const cJSON *value = one_a_line ? member->child : member; value;
       value = one_a_line ? value->next : NULL) {
    struct bytes text = {0};
    if (cJSON_IsString(value))
      bytes_print(&text, "%s", value->valuestring);
    else if (cJSON_IsNumber(value) && value->valuedouble != (double)value->valueint)
      bytes_print(&text, value->valuedouble < 1e6 ? "%.6g" : "%.0f", value->valuedouble);
    else
      json_print(value, &text);
    text_make_printable((char *)text.data);
    printf("%-18s %s\n", one_a_line && value != member->child ? "" : member->string,
           (char *)text.data);
    bytes_free(&text);
  }
}

void print_result(const struct options *options, cJSON *result) {
  if (options->json) {
    struct bytes text = {0};
    json_print(result, &text);
    puts((char *)text.data);
    bytes_free(&text);
  }
  for (const cJSON *member = result->child; member && !options->json; member = member->next)
    print_member(member);
  cJSON_Delete(result);
}
