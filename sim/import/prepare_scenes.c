// The formats that Assimp reads whole. It is told only of files that are of their kind and
// complete.
#include "sim/import/source.h"

#include <string.h>

static bool starts_with(const struct source *source, const char *magic) {
  return !strncmp((const char *)source->contents.data, magic, strlen(magic));
}

static bool contains(const struct source *source, const char *text) {
  return memmem(source->contents.data, source->contents.size, text, strlen(text)) != NULL;
}

bool prepare_fbx(struct source *source, struct error *error) {
  if (starts_with(source, "Kaydara FBX Binary"))
    return true;
  return source_as_text(source, error) &&
         (contains(source, "FBXHeaderExtension") ||
          source_refuse_format(source, "it has no FBX header", error));
}

bool prepare_dae(struct source *source, struct error *error) {
  if (!source_as_text(source, error))
    return false;
  if (!contains(source, "<COLLADA"))
    return source_refuse_format(source, "it has no COLLADA element", error);
  if (!contains(source, "</COLLADA"))
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short: it has no </COLLADA>",
                  source->path);
  return contains(source, "<mesh") || source_refuse_no_surface(source, error);
}

bool prepare_3ds(struct source *source, struct error *error) {
  enum { MAIN_CHUNK = 0x4d4d, PROJECT_CHUNK = 0xc23d };
  struct reader header = {source->contents.data, source->contents.size};
  uint64_t chunk = reader_number(&header, 2), size = reader_number(&header, 4);
  if (chunk != MAIN_CHUNK && chunk != PROJECT_CHUNK)
    return source_refuse_format(source, "it does not start with the main chunk", error);
  return (!header.overrun && size <= source->contents.size) ||
         REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short after %zu bytes", source->path,
                source->contents.size);
}
