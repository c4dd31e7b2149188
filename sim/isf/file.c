#include "sim/isf/file.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "protocol/support/text.h"
#include "sim/import/image.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <xxhash.h>

struct own_values {
  union {
    struct param_vector vector;
    double rgba[4];
  } numbers[ISF_INPUT_LIMIT];
  param_text images[ISF_IMAGE_LIMIT];
};
_Static_assert(sizeof(struct own_values) <= USER_VALUES_SIZE, "every header's inputs fit");

static void free_file(void *block) {
  struct isf_file *file = block;
  bytes_free(&file->main.text);
  bytes_free(&file->vertex.text);
  for (int i = 0; i < ISF_IMAGE_LIMIT; i++)
    bytes_free(&file->imports[i]);
  isf_header_free(&file->header);
  free(file->rows);
}

static bool read_bytes(const struct embedded_file *table, const char *path, size_t limit,
                       struct bytes *out, struct error *error) {
  if (!table)
    return file_read(path, limit, out, error);
  const struct embedded_file *embedded = embedded_find(table, path);
  if (embedded)
    bytes_append(out, embedded->data, embedded->size);
  return embedded || REFUSE(error, ERROR_NOT_FOUND, "%s: no such file is embedded", path);
}

static bool read_text(const struct embedded_file *table, struct isf_text *file,
                      struct error *error) {
  if (!read_bytes(table, file->path, ISF_FILE_LIMIT, &file->text, error))
    return false;
  text_normalise(&file->text);
  // Some editors end a file with a NUL, or with DOS's mark.
  while (file->text.size && strchr("\x1a", file->text.data[file->text.size - 1]))
    file->text.data[--file->text.size] = 0;
  return strlen((char *)file->text.data) == file->text.size ||
         REFUSE(error, ERROR_BAD_FILE, "%s: this is not text, as a shader is", file->path);
}

static bool read_vertex_shader(struct isf_file *file, const struct embedded_file *table,
                               struct error *error) {
  const char *path = file->main.path, *dot = strrchr(path_name(path), '.');
  int stem = dot ? (int)(dot - path) : (int)strlen(path);
  static const char *const endings[] = {".vert", ".VS", ".vs"}; // the last is watched for
  for (size_t i = 0; i < COUNT_OF(endings); i++) {
    char *beside = file->vertex.path;
    if (!path_format(beside, error, "%.*s%s", stem, path, endings[i]))
      return false;
    if (strcmp(beside, path) != 0 &&
        (table ? !!embedded_find(table, beside) : !access(beside, F_OK)))
      return read_text(table, &file->vertex, error);
  }
  return true;
}

static bool read_imports(struct isf_file *file, const struct embedded_file *table,
                         struct error *error) {
  for (int i = 0; i < file->header.import_count; i++) {
    const struct isf_import *import = &file->header.imports[i];
    param_text given;
    text_copy(given, sizeof given, import->path);
    for (char *slash = given; (slash = strchr(slash, '\\'));)
      *slash = '/';
    if (!path_resolve(file->import_paths[i], file->main.path, given, error) ||
        !read_bytes(table, file->import_paths[i], IMAGE_FILE_LIMIT, &file->imports[i], error))
      return REFUSE_IN(error, "%s:%d", file->main.path, import->line);
  }
  return true;
}

// Shadertoy's code takes its four channels for granted.
static void add_channels(struct isf_header *header, const char *text) {
  static const char *const names[] = {"iChannel0", "iChannel1", "iChannel2", "iChannel3"};
  int images = 0;
  for (int i = 0; i < header->input_count; i++)
    images += header->inputs[i].type >= ISF_IMAGE;
  for (size_t i = 0; i < COUNT_OF(names) && strstr(text, "mainImage"); i++)
    if (strstr(text, names[i]) && !isf_header_has(header, names[i]) &&
        header->input_count < ISF_INPUT_LIMIT && images++ < ISF_IMAGE_LIMIT)
      header->inputs[header->input_count++] =
          (struct isf_input){names[i], .line = 1, .type = ISF_IMAGE};
}

// An input keeps its name unless the simulation, or the show's format, has a use for that.
static void name_row(struct isf_file *file, int index) {
  const char *name = file->header.inputs[index].name;
  bool taken = !strcmp(name, "type") || !strcmp(name, "on") || params_find(&file->code.table, name);
  snprintf(file->names[index], sizeof file->names[index], "%s%s", taken ? "input_" : "", name);
  // An earlier input may have that name too. Those are shorter than there is space for.
  for (char *end = strchr(file->names[index], 0);
       params_find(&file->code.table, file->names[index]);)
    *end++ = '_';
}

static void add_row(struct isf_file *file, int index, size_t offset) {
  static const enum param_type types[] = {
      [ISF_EVENT] = PARAM_TRIGGER, [ISF_BOOL] = PARAM_SWITCH,  [ISF_LONG] = PARAM_INTEGER,
      [ISF_FLOAT] = PARAM_NUMBER,  [ISF_POINT] = PARAM_VECTOR, [ISF_COLOR] = PARAM_RGBA,
      [ISF_IMAGE] = PARAM_FILE};
  const struct isf_input *input = &file->header.inputs[index];
  const double *initial = input->initial;
  bool is_image = input->type == ISF_IMAGE;
  snprintf(file->initials[index], sizeof file->initials[index],
           input->type == ISF_COLOR   ? "[%.17g,%.17g,%.17g,%.17g]"
           : input->type == ISF_POINT ? "[%.17g,%.17g]"
                                      : "%.17g",
           input->type == ISF_BOOL ? initial[0] > 0 : initial[0], initial[1], initial[2],
           initial[3]);
  name_row(file, index);
  struct param *row = &file->rows[file->code.table.count++];
  *row = (struct param){file->names[index],
                        offset,
                        types[input->type],
                        is_image ? NULL : file->initials[index],
                        input->low,
                        input->high,
                        "",
                        input->help ? input->help : "",
                        .rebuild = is_image,
                        .choices = (const char *const *)input->choice_labels,
                        .fewest = 2,
                        .most = 2,
                        .choice_numbers = input->choice_numbers,
                        .label = input->label,
                        .or_simulation = is_image};
  file->params[index] = row;
}

static void make_table(struct isf_file *file, const struct param_table *base) {
  size_t start = user_values_offset(base), images = 0;
  file->rows = allocate(base->count + (size_t)file->header.input_count, sizeof *file->rows);
  if (base->count)
    memcpy(file->rows, base->rows, base->count * sizeof *file->rows);
  file->code.table = (struct param_table){file->rows, base->count, start + USER_VALUES_SIZE};
  file->code.first_own_row = base->count;
  for (int i = 0; i < file->header.input_count; i++) {
    enum isf_type type = file->header.inputs[i].type;
    if (type == ISF_IMAGE)
      add_row(file, i, start + offsetof(struct own_values, images) + images++ * sizeof(param_text));
    else if (type < ISF_IMAGE)
      add_row(file, i, start + (size_t)i * sizeof((struct own_values *)0)->numbers[0]);
  }
}

static void list_files(struct isf_file *file, bool embedded) {
  struct user_code *code = &file->code;
  code->path = file->main.path;
  code->files = file->files;
  code->stamp = XXH3_64bits(file->main.text.data, file->main.text.size);
  code->stamp = XXH3_64bits_withSeed(file->vertex.text.data, file->vertex.text.size, code->stamp);
  const char **next = file->files;
  *next++ = file->main.path;
  if (file->vertex.path[0])
    *next++ = file->vertex.path;
  for (int i = 0; i < file->header.import_count; i++) {
    *next++ = file->import_paths[i];
    code->stamp = XXH3_64bits_withSeed(file->imports[i].data, file->imports[i].size, code->stamp);
  }
  if (embedded)
    file->files[0] = NULL;
}

struct isf_file *isf_file_read(const struct user_code_request *request, bool vertex_too,
                               struct error *error) {
  struct isf_file *file = shared_create(sizeof *file, free_file);
  memset(file, 0, sizeof *file);
  const struct embedded_file *table = request->embedded;
  if (!path_format(file->main.path, error, "%s", request->path) ||
      !read_text(table, &file->main, error) ||
      !isf_header_read(&file->header, file->main.path, (char *)file->main.text.data, error) ||
      (vertex_too && !read_vertex_shader(file, table, error)) ||
      !read_imports(file, table, error)) {
    shared_release(file);
    return NULL;
  }
  add_channels(&file->header, (char *)file->main.text.data);
  make_table(file, request->base);
  list_files(file, table != NULL);
  return file;
}

int isf_input_numbers(const struct isf_file *file, int input, const void *values,
                      double numbers[4]) {
  enum isf_type type = file->header.inputs[input].type;
  if (type >= ISF_IMAGE)
    return 0;
  const void *value = (const char *)values + file->params[input]->offset;
  int count = type == ISF_COLOR ? 4 : type == ISF_POINT ? 2 : 1;
  if (type == ISF_EVENT || type == ISF_BOOL)
    numbers[0] = *(const bool *)value;
  else if (type == ISF_LONG)
    numbers[0] = *(const int *)value;
  else
    memcpy(numbers, value, (size_t)count * sizeof(double));
  return count;
}

const char *isf_input_image(const struct isf_file *file, int input, const void *values) {
  assert(file->header.inputs[input].type == ISF_IMAGE);
  return (const char *)values + file->params[input]->offset;
}
