#include "server/cli/export.h"

#include "protocol/support/file.h"
#include "protocol/support/memory.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

bool export_array(const char *path, const struct array_layout *layout, const void *data,
                  struct error *error) {
  static const char *const descriptions[] = {[ELEMENT_F32] = "<f4",
                                             [ELEMENT_I32] = "<i4",
                                             [ELEMENT_U32] = "<u4",
                                             [ELEMENT_I16] = "<i2",
                                             [ELEMENT_U8] = "|u1"};
  enum { PREFIX_SIZE = 10, HEADER_SIZE = 128 };
  struct bytes file = {0};
  bytes_append(&file, "\x93NUMPY\x01\x00", 8);
  bytes_append_number(&file, HEADER_SIZE - PREFIX_SIZE, 2);
  bytes_print(&file, "{'descr': '%s', 'fortran_order': False, 'shape': (%u,",
              descriptions[layout->type], layout->shape[0]);
  for (int i = 1; i < 3 && layout->shape[i]; i++)
    bytes_print(&file, "%s %u", i == 2 ? "," : "", layout->shape[i]);
  bytes_print(&file, "%-*s\n", (int)(HEADER_SIZE - 1 - file.size), "), }");
  bytes_append(&file, data, array_element_count(layout) * element_size(layout->type));
  bool ok = file_write(path, file.data, file.size, error);
  bytes_free(&file);
  return ok;
}

static bool write_npy(const char *folder, const char *name, const struct array_layout *layout,
                      const void *data, struct error *error) {
  char path[PATH_CAPACITY];
  if (strchr(name, '/')) // names may come from a server
    return REFUSE(error, ERROR_BAD_FRAME, "the array name \"%s\" cannot name a file", name);
  return folder_create(folder, 0777, error) &&
         path_format(path, error, "%s/%s.npy", folder, name) &&
         export_array(path, layout, data, error);
}

bool export_statics(const char *folder, const struct manifest *manifest, struct error *error) {
  char path[PATH_CAPACITY];
  const cJSON *statics = json_get(manifest->message, "statics");
  bool ok = path_format(path, error, "%s/static", folder);
  for (const cJSON *item = cJSON_IsObject(statics) ? statics->child : NULL; ok && item;
       item = item->next) {
    struct array_layout layout;
    struct bytes data = {0};
    ok = assets_read_array(&manifest->assets, item, &layout, &data, error) &&
         write_npy(path, item->string, &layout, data.data, error);
    bytes_free(&data);
  }
  return ok;
}

bool export_channel(const char *folder, uint64_t tick, const struct channel_format *format,
                    const void *values, uint32_t count, struct error *error) {
  if (format->internal)
    return true;
  uint32_t components = format->components, last = components > 1 ? components : 0;
  count = format->selection ? format->selection_count : count;
  struct array_layout layout = {format->type == SAMPLE_INTEGER ? ELEMENT_I32 : ELEMENT_F32,
                                {count, last}};
  if (format->rows && !format->flat && !format->selection)
    layout = (struct array_layout){layout.type, {format->rows, format->columns, last}};

  float *items = allocate(count, components * sizeof *items);
  for (size_t i = 0; i < count; i++) {
    size_t from = (format->selection ? format->selection[i] : i) * components;
    if (format->type != SAMPLE_BYTE)
      memcpy(items + i * components, (const float *)values + from, components * sizeof *items);
    for (size_t k = 0; format->type == SAMPLE_BYTE && k < components; k++)
      items[i * components + k] = (float)((const uint8_t *)values)[from + k] / 255;
  }
  char path[PATH_CAPACITY];
  bool ok = path_format(path, error, "%s/%06" PRIu64, folder, tick) &&
            write_npy(path, format->name, &layout, items, error);
  free(items);
  return ok;
}
