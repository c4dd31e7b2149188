#include "sim/isf/header_private.h"

#include "protocol/support/json_scan.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/params/reading.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\n\v\f"
#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

const cJSON *isf_get(const cJSON *object, const char *key) {
  const cJSON *value = NULL;
  for (const cJSON *at = object && cJSON_IsObject(object) ? object->child : NULL; at; at = at->next)
    value = strcasecmp(at->string, key) ? value : at;
  return cJSON_IsNull(value) ? NULL : value;
}

static bool count_up_to(const cJSON *at, const cJSON *wanted, size_t *index) {
  for (const cJSON *child = at == wanted ? NULL : at->child; child; child = child->next) {
    ++*index;
    if (count_up_to(child, wanted, index))
      return true;
  }
  return at == wanted;
}

int isf_line_of(const struct isf_header *header, const cJSON *value) {
  size_t index = 0;
  const struct json_document *document = &header->document;
  return document->root && count_up_to(document->root, value, &index) ? (int)document->lines[index]
                                                                      : 1;
}

bool isf_expect_list(const struct isf_header *header, const cJSON *list, int limit,
                     struct error *error) {
  if (list && !cJSON_IsArray(list))
    return REFUSE_AT(&header->document, list, error, ERROR_BAD_VALUE,
                     "expected a list [...], got %s", json_excerpt(list).text);
  return cJSON_GetArraySize(list) <= limit ||
         REFUSE_AT(&header->document, list, error, ERROR_TOO_LARGE, "there may be at most %d",
                   limit);
}

bool isf_need_text(const struct isf_header *header, const cJSON *object, const char *key,
                   const char **text, struct error *error) {
  const cJSON *value = isf_get(object, key);
  if (!expect_object(&header->document, object, error))
    return false;
  if (!value)
    return REFUSE_AT(&header->document, object, error, ERROR_BAD_VALUE, "it needs a \"%s\"", key);
  *text = value->valuestring;
  return expect_text(&header->document, value, error);
}

bool isf_to_number(const cJSON *value, double *number) {
  char *end = NULL;
  *number = cJSON_IsString(value)   ? strtod(value->valuestring, &end)
            : cJSON_IsNumber(value) ? value->valuedouble
                                    : cJSON_IsTrue(value);
  return end ? end != value->valuestring && !*end && isfinite(*number)
             : cJSON_IsNumber(value) || cJSON_IsBool(value);
}

bool isf_header_has(const struct isf_header *header, const char *name) {
  bool taken = false;
  for (int i = 0; i < header->input_count; i++)
    taken |= !strcmp(name, header->inputs[i].name);
  for (int i = 0; i < header->import_count; i++)
    taken |= !strcmp(name, header->imports[i].name);
  for (int i = 0; i < header->buffer_count; i++)
    taken |= !strcmp(name, header->buffers[i].name);
  return taken;
}

bool isf_check_name(const struct isf_header *header, const char *name, const cJSON *at,
                    struct error *error) {
  if (!strspn(name, LETTERS) || name[strspn(name, LETTERS "0123456789")] ||
      strlen(name) >= ISF_NAME_CAPACITY)
    return REFUSE_AT(&header->document, at, error, ERROR_BAD_VALUE,
                     "\"%.60s\" cannot be a variable's name, which has up to %d letters, digits "
                     "and _, and starts with no digit",
                     name, ISF_NAME_CAPACITY - 1);
  return !isf_header_has(header, name) || REFUSE_AT(&header->document, at, error, ERROR_BAD_VALUE,
                                                    "the name \"%s\" is given twice", name);
}

// An object by name, or in some files of version 1 a list whose items have names.
static bool read_imports(struct isf_header *header, struct error *error) {
  const cJSON *all = isf_get(header->document.root, "IMPORTED");
  if (all && !cJSON_IsArray(all) && !expect_object(&header->document, all, error))
    return false;
  for (const cJSON *json = all ? all->child : NULL; json; json = json->next) {
    struct isf_import import = {json->string, .line = isf_line_of(header, json)};
    if (header->import_count == ISF_IMAGE_LIMIT)
      return REFUSE_AT(&header->document, all, error, ERROR_TOO_LARGE, "there may be at most %d",
                       ISF_IMAGE_LIMIT);
    if ((!import.name && !isf_need_text(header, json, "NAME", &import.name, error)) ||
        !isf_check_name(header, import.name, json, error) ||
        !isf_need_text(header, json, "PATH", &import.path, error))
      return false;
    header->imports[header->import_count++] = import;
  }
  return true;
}

static bool read_version(struct isf_header *header, struct error *error) {
  const cJSON *version = isf_get(header->document.root, "ISFVSN");
  double number = !version                  ? 1
                  : cJSON_IsString(version) ? strtod(version->valuestring, NULL)
                                            : version->valuedouble;
  header->version = number >= 2 ? 2 : 1;
  return number < 3 || REFUSE_AT(&header->document, version, error, ERROR_UNSUPPORTED,
                                 "this Fieldcast reads ISF of versions 1 and 2, not %s",
                                 json_excerpt(version).text);
}

// The brace of the first comment that opens with one. Only other comments and directives, such as
// a licence or a #version, may stand before it.
static const char *find_header(const char *text) {
  while (text && *(text += strspn(text, SPACES))) {
    if (*text == '#' || !strncmp(text, "//", 2)) {
      text = strchr(text, '\n');
    } else if (!strncmp(text, "/*", 2)) {
      const char *inside = text + 2 + strspn(text + 2, SPACES "*");
      if (*inside == '{')
        return inside;
      text = strstr(text + 2, "*/");
      text = text ? text + 2 : NULL;
    } else {
      break;
    }
  }
  return NULL;
}

// With the lines before it left empty, so that errors count as the file does. Credits are often in
// some older encoding, which is no reason to refuse a shader.
static bool parse_header(struct isf_header *header, const char *name, const char *text,
                         const char *start, struct error *error) {
  struct bytes json = {0};
  for (; text < start; text++)
    if (*text == '\n')
      bytes_append(&json, "\n", 1);
  const char *end = strstr(start, "*/");
  if (!end) {
    error_set(error, ERROR_BAD_FILE, "%s:%zu: the header's comment is never closed with */", name,
              json.size + 1);
    bytes_free(&json);
    return false;
  }
  while (end[-1] == '*')
    end--;
  while (start < end) {
    size_t length = text_character_length((const uint8_t *)start, (size_t)(end - start));
    bytes_append(&json, !length ? "?" : *start == '\t' ? " " : start, LARGER(length, 1));
    start += LARGER(length, 1);
  }
  bool ok = json_parse_with_repeats(&header->document, name, json.data, json.size, error);
  bytes_free(&json);
  return ok;
}

bool isf_header_read(struct isf_header *header, const char *name, const char *text,
                     struct error *error) {
  memset(header, 0, sizeof *header);
  header->document.name = name;
  const char *start = find_header(text);
  return (!start || parse_header(header, name, text, start, error)) &&
         read_version(header, error) && isf_read_inputs(header, error) &&
         read_imports(header, error) && isf_read_passes(header, error);
}

void isf_header_free(struct isf_header *header) {
  for (struct isf_input *input = header->inputs; input < header->inputs + ISF_INPUT_LIMIT;
       input++) {
    for (int i = 0; i < input->choice_count; i++)
      free(input->choice_labels[i]);
    free(input->choice_labels);
    free(input->choice_numbers);
  }
  for (int i = 0; i < header->buffer_count; i++) {
    free(header->buffers[i].size[0]);
    free(header->buffers[i].size[1]);
  }
  json_free(&header->document);
}
