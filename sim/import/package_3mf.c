#include "sim/import/package_3mf.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/materials.h"
#include "sim/import/xml_line.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

enum { DOCUMENT_LIMIT = 10000 };

struct xml_reader {
  struct package_3mf *package;
  XML_Parser parser;
  int document;                  // -1 for the list of relationships
  struct resource_3mf *resource; // the one that is open
  const char **attributes;
  uint64_t triangle_count;
  struct error *error;
  bool failed;
};

static const char *without_prefix(const char *name) {
  const char *colon = strchr(name, ':');
  return colon ? colon + 1 : name;
}

static const char *attribute(const struct xml_reader *reader, const char *name) {
  for (const char **at = reader->attributes; *at; at += 2)
    if (!strcmp(without_prefix(*at), name))
      return at[1];
  return NULL;
}

static void read_numbers(struct xml_reader *reader, const char *name, double *out, int count) {
  const char *given = attribute(reader, name);
  char text[1024];
  text_copy(text, sizeof text, given ? given : "");
  struct lines words = {.rest = text};
  for (int i = 0; i < count && !reader->failed; i++) {
    char *word = lines_word(&words);
    if (!word || !word_to_number(word, &out[i]))
      reader->failed = !REFUSE(reader->error, ERROR_BAD_FILE, "%s=\"%.40s\" needs %d number%s",
                               name, given ? given : "", count, count > 1 ? "s" : "");
  }
}

static int64_t read_index(struct xml_reader *reader, const char *name) {
  double value = -1;
  if (attribute(reader, name))
    read_numbers(reader, name, &value, 1);
  return value >= 0 && value <= UINT32_MAX ? (int64_t)value : -1;
}

static int add_document(struct package_3mf *package, const char *path) {
  path += *path == '/';
  for (size_t i = 0; i < package->document_count; i++)
    if (!strcasecmp(package->documents[i], path))
      return (int)i;
  if (package->document_count == DOCUMENT_LIMIT)
    return -1;
  package->documents = reserve((void *)package->documents, &package->document_capacity,
                               package->document_count + 1, sizeof(char *));
  package->documents[package->document_count] = duplicate(path, strlen(path) + 1, 1);
  return (int)package->document_count++;
}

// The attribute lists prefixes, and their namespaces are the extensions' names.
static void check_extensions(struct xml_reader *reader) {
  const char *required = attribute(reader, "requiredextensions");
  char text[256];
  text_copy(text, sizeof text, required ? required : "");
  struct lines words = {.rest = text};
  for (const char *prefix; (prefix = lines_word(&words));) {
    const char *name = attribute(reader, prefix) ? attribute(reader, prefix) : prefix;
    if (!strstr(name, "/production/") && !strstr(name, "/material/"))
      reader->failed = !REFUSE(reader->error, ERROR_UNSUPPORTED,
                               "it requires the extension %.120s, which is not read", name);
  }
}

static void read_unit(struct xml_reader *reader) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"micron", 1e-6}, {"millimeter", 1e-3}, {"centimeter", 0.01},
               {"inch", 0.0254}, {"foot", 0.3048},     {"meter", 1}};
  const char *name = attribute(reader, "unit") ? attribute(reader, "unit") : "millimeter";
  for (size_t i = 0; i < COUNT_OF(units); i++) {
    if (!strcmp(name, units[i].name)) {
      reader->package->metres = units[i].metres;
      return;
    }
  }
  reader->failed = !REFUSE(reader->error, ERROR_BAD_FILE, "\"%.40s\" is not a unit", name);
}

static void open_resource(struct xml_reader *reader, enum resource_kind kind) {
  struct package_3mf *package = reader->package;
  package->resources = reserve(package->resources, &package->resource_capacity,
                               package->resource_count + 1, sizeof *package->resources);
  const char *path = kind == RESOURCE_IMAGE ? attribute(reader, "path") : NULL;
  reader->resource = &package->resources[package->resource_count++];
  *reader->resource =
      (struct resource_3mf){kind,
                            reader->document,
                            read_index(reader, "id"),
                            read_index(reader, kind == RESOURCE_UVS ? "texid" : "pid"),
                            read_index(reader, "pindex"),
                            path ? duplicate(path, strlen(path) + 1, 1) : NULL};
}

static double *add_value(struct resource_3mf *resource) {
  resource->values = reserve(resource->values, &resource->value_capacity, resource->value_count + 1,
                             sizeof *resource->values);
  return memset(resource->values[resource->value_count++], 0, sizeof *resource->values);
}

// Each letter names an attribute.
static void add_point(struct xml_reader *reader, const char *letters) {
  double *value = add_value(reader->resource);
  for (; *letters; letters++)
    read_numbers(reader, (char[]){*letters, 0}, value++, 1);
}

static void add_color(struct xml_reader *reader, const char *name) {
  char opaque[sizeof "#rrggbb"];
  text_copy(opaque, sizeof opaque, attribute(reader, name) ? attribute(reader, name) : "");
  double *value = add_value(reader->resource);
  bool given = text_to_color(opaque, value);
  for (int i = 0; i < 3; i++)
    value[i] = given ? srgb_to_linear((float)value[i]) : 1;
}

static void add_triangle(struct xml_reader *reader) {
  struct resource_3mf *object = reader->resource;
  struct triangle_3mf triangle = {.group = read_index(reader, "pid")};
  for (int k = 0; k < 3; k++) {
    triangle.vertices[k] = read_index(reader, (char[]){'v', (char)('1' + k), 0});
    triangle.properties[k] = read_index(reader, (char[]){'p', (char)('1' + k), 0});
  }
  object->triangles = reserve(object->triangles, &object->triangle_capacity,
                              object->triangle_count + 1, sizeof triangle);
  object->triangles[object->triangle_count++] = triangle;
  reader->failed |= !check_triangle_count(++reader->triangle_count, reader->error);
}

static void add_component(struct xml_reader *reader, struct resource_3mf *owner) {
  const char *path = attribute(reader, "path");
  double numbers[12] = {1, 0, 0, 0, 1, 0, 0, 0, 1};
  if (attribute(reader, "transform"))
    read_numbers(reader, "transform", numbers, 12);
  owner->components = reserve(owner->components, &owner->component_capacity,
                              owner->component_count + 1, sizeof *owner->components);
  owner->components[owner->component_count++] =
      (struct component_3mf){path ? add_document(reader->package, path) : reader->document,
                             read_index(reader, "objectid"), transform_from_columns(numbers, 3)};
}

static void read_member(struct xml_reader *reader, const char *name) {
  if (!strcmp(name, "vertex"))
    add_point(reader, "xyz");
  else if (!strcmp(name, "triangle"))
    add_triangle(reader);
  else if (!strcmp(name, "tex2coord"))
    add_point(reader, "uv");
  else if (!strcmp(name, "base") || !strcmp(name, "color"))
    add_color(reader, name[0] == 'b' ? "displaycolor" : "color");
  else if (!strcmp(name, "component"))
    add_component(reader, reader->resource);
}

static void read_element(struct xml_reader *reader, const char *name) {
  if (!strcmp(name, "model")) {
    check_extensions(reader);
    if (reader->document == 0)
      read_unit(reader);
  } else if (!strcmp(name, "object")) {
    open_resource(reader, RESOURCE_OBJECT);
  } else if (!strcmp(name, "basematerials") || !strcmp(name, "colorgroup")) {
    open_resource(reader, RESOURCE_COLORS);
  } else if (!strcmp(name, "texture2dgroup") || !strcmp(name, "texture2d")) {
    open_resource(reader, strstr(name, "group") ? RESOURCE_UVS : RESOURCE_IMAGE);
  } else if (!strcmp(name, "item") && reader->document == 0) {
    add_component(reader, &reader->package->build);
  } else if (reader->resource) {
    read_member(reader, name);
  }
}

static void start_element(void *context, const char *name, const char **attributes) {
  struct xml_reader *reader = context;
  reader->attributes = attributes;
  const char *type = reader->document < 0 ? attribute(reader, "Type") : NULL;
  if (type && strstr(type, "/3dmodel") && attribute(reader, "Target"))
    add_document(reader->package, attribute(reader, "Target"));
  if (reader->document >= 0)
    read_element(reader, without_prefix(name));
  if (reader->failed)
    XML_StopParser(reader->parser, XML_FALSE);
}

static bool read_document(struct xml_reader *reader, const char *path) {
  struct bytes text = {0};
  bool ok = package_3mf_read(reader->package, path, &text, reader->error);
  if (ok) {
    XML_Parser parser = reader->parser = XML_ParserCreate(NULL);
    reader->resource = NULL;
    XML_SetUserData(parser, reader);
    XML_SetStartElementHandler(parser, start_element);
    ok = XML_Parse(parser, (const char *)text.data, (int)text.size, XML_TRUE) == XML_STATUS_OK;
    if (!ok && !reader->failed)
      error_set(reader->error, ERROR_BAD_FILE, "its XML is damaged: %s",
                XML_ErrorString(XML_GetErrorCode(parser)));
    if (!ok)
      error_locate(reader->error, "%.200s:%lu", path, xml_line(parser));
    XML_ParserFree(parser);
  }
  bytes_free(&text);
  return ok;
}

bool package_3mf_read(const struct package_3mf *package, const char *path, struct bytes *out,
                      struct error *error) {
  zip_stat_t facts;
  if (zip_stat(package->archive, path + (*path == '/'), ZIP_FL_NOCASE, &facts))
    return REFUSE(error, ERROR_BAD_FILE, "its part \"%.200s\" is missing", path);
  if (facts.size > MODEL_FILE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "its part \"%.200s\" unpacks to over the limit of %d MB",
                  path, MODEL_FILE_LIMIT / 1000000);
  zip_file_t *file = zip_fopen_index(package->archive, facts.index, 0);
  uint8_t block[16384];
  zip_int64_t count = -1;
  while (file && out->size <= facts.size && (count = zip_fread(file, block, sizeof block)) > 0)
    bytes_append(out, block, (size_t)count);
  if (file)
    zip_fclose(file);
  return count == 0 || REFUSE(error, ERROR_BAD_FILE, "its part \"%.200s\" is damaged", path);
}

static int compare_resources(const void *first, const void *second) {
  const struct resource_3mf *a = first, *b = second;
  return a->document != b->document ? a->document - b->document : (a->id > b->id) - (a->id < b->id);
}

bool package_3mf_open(struct package_3mf *package, const struct bytes *file, struct error *error) {
  *package = (struct package_3mf){.metres = 1e-3};
  zip_source_t *input = zip_source_buffer_create(file->data, file->size, 0, NULL);
  package->archive = input ? zip_open_from_source(input, ZIP_RDONLY, NULL) : NULL;
  if (!package->archive) {
    zip_source_free(input);
    return REFUSE(error, ERROR_BAD_FILE,
                  "this is not valid 3MF: it is cut short, or is no ZIP archive");
  }
  struct xml_reader reader = {package, .document = -1, .error = error};
  if (!read_document(&reader, "_rels/.rels") || !package->document_count)
    add_document(package, "3D/3dmodel.model");
  for (reader.document = 0; (size_t)reader.document < package->document_count; reader.document++)
    if (!read_document(&reader, package->documents[reader.document]))
      return false;
  if (package->resource_count)
    qsort(package->resources, package->resource_count, sizeof *package->resources,
          compare_resources);
  return true;
}

const struct resource_3mf *package_3mf_find(const struct package_3mf *package, int document,
                                            int64_t id) {
  if (!package->resource_count || id < 0)
    return NULL;
  return bsearch(&(struct resource_3mf){.document = document, id}, package->resources,
                 package->resource_count, sizeof *package->resources, compare_resources);
}

void package_3mf_close(struct package_3mf *package) {
  for (size_t i = 0; i < package->resource_count; i++) {
    free(package->resources[i].path);
    free(package->resources[i].values);
    free(package->resources[i].triangles);
    free(package->resources[i].components);
  }
  for (size_t i = 0; i < package->document_count; i++)
    free(package->documents[i]);
  free((void *)package->documents);
  free(package->resources);
  free(package->build.components);
  if (package->archive)
    zip_discard(package->archive);
}
