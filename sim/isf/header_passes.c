// The header's PASSES and the buffers that they draw into, with version 1's PERSISTENT_BUFFERS.
#include "sim/isf/header_private.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "sim/params/reading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool is_on(const cJSON *value) {
  double number;
  return value && (isf_to_number(value, &number)
                       ? number > 0
                       : cJSON_IsString(value) && !strcasecmp(value->valuestring, "true"));
}

static bool read_size(const struct isf_header *header, const cJSON *json, struct formula **formula,
                      struct error *error) {
  if (!json)
    return true;
  char marked[ISF_INPUT_LIMIT][ISF_NAME_CAPACITY + 1];
  const char *names[ISF_INPUT_LIMIT + 3] = {"$WIDTH", "$HEIGHT"};
  for (int i = 0; i < header->input_count; i++) {
    snprintf(marked[i], sizeof marked[i], "$%s", header->inputs[i].name);
    names[i + 2] = marked[i];
  }
  param_text text;
  if (cJSON_IsNumber(json))
    snprintf(text, sizeof text, "%.17g", json->valuedouble);
  else if (!cJSON_IsString(json) || !text_copy(text, sizeof text, json->valuestring))
    return REFUSE_AT(&header->document, json, error, ERROR_BAD_VALUE,
                     "expected a number, or a formula such as \"$WIDTH / 2\", got %s",
                     json_excerpt(json).text);
  if (!*formula)
    *formula = allocate(1, sizeof **formula);
  return formula_parse(*formula, text, names, error) || REFUSE_HERE(&header->document, json, error);
}

// Several passes may draw into one buffer, and each may say more about it.
static struct isf_buffer *read_buffer(struct isf_header *header, const char *name,
                                      const cJSON *json, struct error *error) {
  struct isf_buffer *buffer = header->buffers;
  while (buffer < header->buffers + header->buffer_count && strcmp(buffer->name, name) != 0)
    buffer++;
  if (buffer == header->buffers + header->buffer_count) {
    if (!isf_check_name(header, name, json, error) ||
        (header->buffer_count == ISF_IMAGE_LIMIT &&
         !REFUSE_AT(&header->document, json, error, ERROR_TOO_LARGE,
                    "there may be at most %d buffers", ISF_IMAGE_LIMIT)))
      return NULL;
    *buffer = (struct isf_buffer){name, isf_line_of(header, json)};
    header->buffer_count++;
  }
  buffer->persistent |= is_on(isf_get(json, "PERSISTENT"));
  buffer->is_float |= is_on(isf_get(json, "FLOAT"));
  return read_size(header, isf_get(json, "WIDTH"), &buffer->size[0], error) &&
                 read_size(header, isf_get(json, "HEIGHT"), &buffer->size[1], error)
             ? buffer
             : NULL;
}

// A list of names, or an object that describes each.
static bool read_persistent_buffers(struct isf_header *header, struct error *error) {
  const cJSON *all = isf_get(header->document.root, "PERSISTENT_BUFFERS");
  bool is_list = cJSON_IsArray(all);
  if (all && !is_list && !expect_object(&header->document, all, error))
    return false;
  for (const cJSON *json = all ? all->child : NULL; json; json = json->next) {
    if (is_list && !expect_text(&header->document, json, error))
      return false;
    struct isf_buffer *buffer =
        read_buffer(header, is_list ? json->valuestring : json->string, json, error);
    if (!buffer)
      return false;
    buffer->persistent = true;
  }
  return true;
}

bool isf_read_passes(struct isf_header *header, struct error *error) {
  const cJSON *list = isf_get(header->document.root, "PASSES");
  if (!read_persistent_buffers(header, error) ||
      !isf_expect_list(header, list, ISF_PASS_LIMIT, error))
    return false;
  for (const cJSON *json = list ? list->child : NULL; json; json = json->next) {
    const cJSON *target = isf_get(json, "TARGET");
    if (!expect_object(&header->document, json, error) ||
        (target && !expect_text(&header->document, target, error)))
      return false;
    struct isf_pass *pass = &header->passes[header->pass_count++];
    *pass = (struct isf_pass){-1, json};
    if (!target || !target->valuestring[0])
      continue;
    const struct isf_buffer *buffer = read_buffer(header, target->valuestring, json, error);
    if (!buffer)
      return false;
    pass->buffer = (int)(buffer - header->buffers);
  }
  if (!header->pass_count)
    header->passes[header->pass_count++] = (struct isf_pass){-1};
  return true;
}

void isf_buffer_size(const struct isf_buffer *buffer, const double *variables, int limit,
                     int size[2]) {
  for (int axis = 0; axis < 2; axis++) {
    const struct formula *formula = buffer->size[axis];
    double wanted = formula ? formula_value(formula, variables, 0) : variables[axis];
    size[axis] = (int)fmin(fmax(wanted, 1), limit); // these pass over a NaN
  }
}
