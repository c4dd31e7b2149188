#include "server/live/director/tools.h"

#include "protocol/support/embedded.h"
#include "protocol/support/text.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

enum { TOOL_LIMIT = 16 };

extern const struct embedded_file embedded_tools[];
static struct tool tools[TOOL_LIMIT];
static int tool_count;

static struct tool read_tool(const cJSON *row) {
  const cJSON *trail = json_get(row, "trail");
  struct tool tool = {.trail_radians = json_number(trail, "radians", 0),
                      .trail_pressure = json_number(trail, "pressure", 0),
                      .top_speed = json_number(row, "top_speed", 0),
                      .hue_seconds = json_number(row, "hue_seconds", 0),
                      .cone_degrees = json_number(row, "cone_degrees", 0),
                      .paints = cJSON_IsTrue(json_get(row, "paints"))};
  text_copy(tool.name, sizeof tool.name, row->string);
  tool.event = event_find(json_text(row, "event", ""));
  assert(event_receiver(tool.event) == TO_SIMULATIONS);
  return tool;
}

static void read_tools(void) {
  cJSON *table = cJSON_Parse(embedded_find(embedded_tools, "tools.json")->data);
  assert(table && cJSON_GetArraySize(table) <= TOOL_LIMIT);
  for (const cJSON *row = table->child; row; row = row->next)
    tools[tool_count++] = read_tool(row);
  cJSON_Delete(table);
}

const struct tool *tool_find(const char *name) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, read_tools);
  for (int i = 0; name && i < tool_count; i++)
    if (!strcmp(name, tools[i].name))
      return &tools[i];
  return &tools[0];
}
