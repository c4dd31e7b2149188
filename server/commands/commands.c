#include "server/commands/commands.h"

#include "protocol/support/text.h"
#include "server/room/room_reader.h"
#include "sim/support/log.h"

#include <stdio.h>

bool open_device(const struct options *options, struct gpu_device *device, struct error *error) {
  if (!gpu_device_open(device, options->device, error))
    return false;
  log_info("renderer: %s", device->renderer);
  if (device->software)
    log_info("This is a software renderer, not a GPU. Everything works, but scenes use their "
             "lighter sizes.");
  if (device->fallback_reason[0])
    log_warning("the GPU is not in use: %s", device->fallback_reason);
  return true;
}

bool read_show(const struct options *options, const struct gpu_device *device, struct show *show,
               struct error *error) {
  if (!show_load(show, options->operand, device->software, error))
    return false;
  if (options->room)
    room_free(&show->room);
  if (!options->room || room_load(&show->room, options->room, error))
    return true;
  show_free(show);
  return false;
}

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
