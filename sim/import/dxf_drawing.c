#include "sim/import/dxf_drawing.h"

#include "protocol/support/memory.h"
#include "sim/import/lines.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { NAME = 2, COMMENT = 999 };

// A value may be empty or start with #, so lines_next would skip it.
static char *next_line(struct lines *lines) {
  lines->rest = lines->next;
  char *end = strchrnul(lines->next, '\n');
  lines->next = *end ? end + 1 : end;
  lines->number++;
  *end = 0;
  return lines_remainder(lines);
}

// Of the codes that are used here.
static bool holds_number(int code) {
  return (code >= 10 && code <= 99) || (code >= 210 && code <= 239) || code == 420;
}

static bool read_pair(struct lines *lines, struct dxf_pair *pair, struct error *error) {
  char *code = next_line(lines), *end;
  while (!*code && *lines->next)
    code = next_line(lines);
  long number = strtol(code, &end, 10);
  if (end == code || *end || labs(number) > SHRT_MAX)
    return REFUSE_LINE(lines, error, "\"%.40s\" is not a group code", code);
  char *text = next_line(lines);
  *pair = (struct dxf_pair){(int)number, lines->number, 0, text};
  return !holds_number(pair->code) || !*text || word_to_number(text, &pair->number) ||
         REFUSE_LINE(lines, error, "\"%.40s\" is not a number", text);
}

static bool check_text(struct model_file *input, struct error *error) {
  if (!strncmp((const char *)input->contents.data, "AutoCAD Binary DXF", 18))
    return REFUSE(error, ERROR_UNSUPPORTED, "%s: binary DXF is not read; save it as ASCII DXF",
                  input->path);
  if (!model_file_as_text(input, error))
    return false;
  const char *text = (const char *)input->contents.data, *end = text + input->contents.size;
  if (!input->contents.size || !strstr(text, "SECTION"))
    return model_file_refuse_format(input, "it has no SECTION", error);
  while (isspace((unsigned char)end[-1]))
    end--;
  return !strncmp(end - 3, "EOF", 3) ||
         REFUSE(error, ERROR_BAD_FILE, "%s: the file is cut short: it does not end with EOF",
                input->path);
}

static int compare_names(const void *a, const void *b) {
  return strcasecmp(dxf_text(*(const struct dxf_record *const *)a, NAME, ""),
                    dxf_text(*(const struct dxf_record *const *)b, NAME, ""));
}

static struct dxf_names list_names(const struct dxf_drawing *drawing, const char *type) {
  struct dxf_names names = {allocate(drawing->record_count, sizeof(void *))};
  for (size_t i = 0; i < drawing->record_count; i++)
    if (dxf_is(&drawing->records[i], type))
      names.records[names.count++] = &drawing->records[i];
  qsort((void *)names.records, names.count, sizeof(void *), compare_names);
  return names;
}

static void group_pairs(struct dxf_drawing *drawing, size_t pair_count) {
  size_t capacity = 0;
  const char *section = "";
  for (size_t i = 0, end; i < pair_count; i = end) {
    for (end = i + 1; end < pair_count && drawing->pairs[end].code;)
      end++;
    struct dxf_record record = {drawing->pairs[i].text, section, drawing->pairs + i, end - i};
    if (dxf_is(&record, "SECTION"))
      section = dxf_text(&record, NAME, "");
    drawing->records =
        reserve(drawing->records, &capacity, drawing->record_count + 1, sizeof record);
    drawing->records[drawing->record_count++] = record;
  }
}

bool dxf_parse(struct dxf_drawing *drawing, struct model_file *input, struct error *error) {
  *drawing = (struct dxf_drawing){0};
  if (!check_text(input, error))
    return false;
  struct lines lines = {input->path, (char *)input->contents.data};
  size_t count = 0, capacity = 0;
  for (struct dxf_pair pair = {.text = ""}; pair.code || strcmp(pair.text, "EOF") != 0;) {
    if (!read_pair(&lines, &pair, error))
      return false;
    drawing->pairs = reserve(drawing->pairs, &capacity, count + 1, sizeof pair);
    if (pair.code != COMMENT)
      drawing->pairs[count++] = pair;
  }
  group_pairs(drawing, count);
  drawing->blocks = list_names(drawing, "BLOCK");
  drawing->layers = list_names(drawing, "LAYER");
  return true;
}

void dxf_free(struct dxf_drawing *drawing) {
  free(drawing->pairs);
  free(drawing->records);
  free((void *)drawing->blocks.records);
  free((void *)drawing->layers.records);
}

bool dxf_is(const struct dxf_record *record, const char *type) {
  return !strcasecmp(record->type, type);
}

static const struct dxf_pair *find_pair(const struct dxf_record *record, int code) {
  for (size_t i = 0; i < record->count; i++)
    if (record->pairs[i].code == code)
      return &record->pairs[i];
  return NULL;
}

double dxf_number(const struct dxf_record *record, int code, double fallback) {
  const struct dxf_pair *pair = find_pair(record, code);
  return pair ? pair->number : fallback;
}

int dxf_integer(const struct dxf_record *record, int code, int fallback) {
  return (int)fmax(fmin(dxf_number(record, code, fallback), INT_MAX), -INT_MAX);
}

const char *dxf_text(const struct dxf_record *record, int code, const char *fallback) {
  const struct dxf_pair *pair = find_pair(record, code);
  return pair ? pair->text : fallback;
}

void dxf_point(const struct dxf_record *record, int code, double point[3]) {
  for (int axis = 0; axis < 3; axis++)
    point[axis] = dxf_number(record, code + 10 * axis, 0);
}

const struct dxf_record *dxf_find(const struct dxf_names *names, const char *name) {
  const struct dxf_record *key =
      &(struct dxf_record){.pairs = &(struct dxf_pair){NAME, .text = name}, 1};
  const struct dxf_record *const *found =
      bsearch(&key, (const void *)names->records, names->count, sizeof(void *), compare_names);
  return found ? *found : NULL;
}

// From 10 to 249 there are 24 hues, each at five brightnesses, full and pale in turn.
void dxf_palette(int number, vec3 color) {
  static const float brightnesses[] = {1, 0.8f, 0.6f, 0.5f, 0.3f};
  if (number >= 250 || (number >= 7 && number <= 9)) {
    glm_vec3_fill(color, number >= 250 ? 0.2f + 0.16f * (float)(number - 250)
                                       : (float[]){1, 0.5f, 0.75f}[number - 7]);
    return;
  }
  int step = number < 7 ? 4 * (number - 1) : number / 10 - 1, shade = number < 7 ? 0 : number % 10;
  for (int i = 0; i < 3; i++) {
    float full = glm_clamp_zo((float)abs((step + 24 - 8 * i) % 24 - 12) / 4 - 1);
    color[i] = brightnesses[shade / 2] * (shade % 2 ? 0.5f + full / 2 : full);
  }
}
