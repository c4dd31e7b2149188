// The formats that Assimp reads whole. It is told only of files that are of their kind and
// complete.
#include "sim/import/model_file.h"

#include <string.h>

static bool starts_with(const struct model_file *input, const char *magic) {
  return !strncmp((const char *)input->contents.data, magic, strlen(magic));
}

static bool contains(const struct model_file *input, const char *text) {
  return memmem(input->contents.data, input->contents.size, text, strlen(text)) != NULL;
}

bool prepare_fbx(struct model_file *input, struct error *error) {
  if (starts_with(input, "Kaydara FBX Binary"))
    return true;
  return model_file_as_text(input, error) &&
         (contains(input, "FBXHeaderExtension") ||
          model_file_refuse_format(input, "it has no FBX header", error));
}

bool prepare_dae(struct model_file *input, struct error *error) {
  if (!model_file_as_text(input, error))
    return false;
  if (!contains(input, "<COLLADA"))
    return model_file_refuse_format(input, "it has no COLLADA element", error);
  if (!contains(input, "</COLLADA"))
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short: it has no </COLLADA>",
                  input->path);
  return contains(input, "<mesh") || model_file_refuse_no_surface(input, error);
}

bool prepare_3ds(struct model_file *input, struct error *error) {
  enum { MAIN_CHUNK = 0x4d4d, PROJECT_CHUNK = 0xc23d };
  struct reader header = {input->contents.data, input->contents.size};
  uint64_t chunk = reader_number(&header, 2), size = reader_number(&header, 4);
  if (chunk != MAIN_CHUNK && chunk != PROJECT_CHUNK)
    return model_file_refuse_format(input, "it does not start with the main chunk", error);
  return (!header.overrun && size <= input->contents.size) ||
         REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short after %zu bytes", input->path,
                input->contents.size);
}
