// The formats that Assimp reads whole. It is told only of files that are of their kind and
// complete.
#include "sim/import/source.h"

#include <ctype.h>
#include <string.h>

static bool starts_with(const struct source *source, const char *magic) {
  return !strncmp((const char *)source->contents.data, magic, strlen(magic));
}

static bool contains(const struct source *source, const char *text) {
  return memmem(source->contents.data, source->contents.size, text, strlen(text)) != NULL;
}

// Assimp's own answer to bad JSON is that no reader suits the file.
bool prepare_gltf(struct source *source, struct error *error) {
  if (starts_with(source, "glTF"))
    return source_refuse_format(source, "it is binary; rename it to .glb", error);
  struct json_document document;
  if (!source_as_text(source, error) ||
      !json_parse(&document, source->path, source->contents.data, source->contents.size, error))
    return false;
  bool supported = json_text(json_get(document.root, "asset"), "version", "")[0] == '2';
  struct bytes plain = {0};
  json_print(document.root, &plain);
  json_free(&document);
  source_replace(source, plain);
  return supported || source_refuse_format(source, "asset.version must be \"2.0\"", error);
}

bool prepare_glb(struct source *source, struct error *error) {
  if (!starts_with(source, "glTF"))
    return source_refuse_format(source, "it does not start with \"glTF\"", error);
  struct reader header = {source->contents.data, source->contents.size};
  reader_take(&header, strlen("glTF"));
  uint64_t version = reader_number(&header, 4), size = reader_number(&header, 4);
  if (header.overrun || size > source->contents.size)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short after %zu bytes", source->path,
                  source->contents.size);
  return version == 2 || source_refuse_format(source, "its version must be 2", error);
}

// Assimp compares whole lines, so "SECTION " would not be a section.
static void trim_line_ends(struct bytes *text) {
  size_t size = 0;
  for (size_t i = 0; i < text->size; i++) {
    while (text->data[i] == '\n' && size && isblank(text->data[size - 1]))
      size--;
    text->data[size++] = text->data[i];
  }
  text->size = size;
}

bool prepare_dxf(struct source *source, struct error *error) {
  if (starts_with(source, "AutoCAD Binary DXF"))
    return REFUSE(error, ERROR_UNSUPPORTED, "%s: binary DXF is not read; save it as ASCII DXF",
                  source->path);
  if (!source_as_text(source, error))
    return false;
  if (!contains(source, "SECTION"))
    return source_refuse_format(source, "it has no SECTION", error);
  const char *text = (const char *)source->contents.data, *end = text + source->contents.size;
  while (isspace((unsigned char)end[-1]))
    end--;
  if (strncmp(end - 3, "EOF", 3) != 0)
    return REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short: it does not end with EOF",
                  source->path);
  bytes_append(&source->contents, "\n", 1);
  trim_line_ends(&source->contents);
  return contains(source, "3DFACE") || contains(source, "POLYLINE") ||
         source_refuse_no_surface(source, error);
}

bool prepare_fbx(struct source *source, struct error *error) {
  if (starts_with(source, "Kaydara FBX Binary"))
    return true;
  return source_as_text(source, error) &&
         (contains(source, "FBXHeaderExtension") ||
          source_refuse_format(source, "it has no FBX header", error));
}
