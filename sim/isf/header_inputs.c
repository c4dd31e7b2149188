// The header's INPUTS. Files in use have defaults outside their ranges, and ranges that run
// backwards; other hosts run those, so they are mended rather than refused.
#include "sim/isf/header_private.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "sim/params/reading.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

// Where the header gives no limit.
#define WIDEST 1e6
enum { USUAL_SAMPLES = 256, SAMPLE_LIMIT = 4096 };

#define X(constant, name, glsl) {name, glsl},
static const struct { const char *name, *glsl; } types[] = {ISF_TYPES(X)};
#undef X

const char *isf_type_name(enum isf_type type) {
  return types[type].name;
}

const char *isf_type_in_glsl(enum isf_type type) {
  return types[type].glsl;
}

static bool read_type(const struct isf_header *header, const cJSON *json, enum isf_type *type,
                      struct error *error) {
  struct choices choices = {0};
  if (!isf_need_text(header, json, "TYPE", &choices.given, error))
    return false;
  for (*type = 0; *type < ISF_TYPE_COUNT; ++*type) {
    if (!strcasecmp(choices.given, types[*type].name))
      return true;
    choices_add(&choices, types[*type].name);
  }
  choices_explain(&choices, "type", error);
  return REFUSE_HERE(&header->document, isf_get(json, "TYPE"), error);
}

// Leaves `numbers` alone if the key is not there. One number stands for all, and a colour may
// leave out its alpha.
static bool read_numbers(const struct isf_header *header, const cJSON *json, const char *key,
                         int count, double *numbers, struct error *error) {
  const cJSON *value = isf_get(json, key);
  bool is_list = cJSON_IsArray(value);
  int given = is_list ? cJSON_GetArraySize(value) : count;
  bool ok = given == count || (given == 3 && count == 4);
  for (int i = 0; value && ok && i < given; i++)
    ok = isf_to_number(is_list ? cJSON_GetArrayItem(value, i) : value, &numbers[i]) &&
         fabs(numbers[i]) <= 1e38;
  return ok || REFUSE_AT(&header->document, value, error, ERROR_BAD_VALUE, "expected %s, got %s",
                         count == 1   ? "a number"
                         : count == 2 ? "[x, y]"
                                      : "[red, green, blue, alpha]",
                         json_excerpt(value).text);
}

static bool read_range(const struct isf_header *header, const cJSON *json, int count,
                       struct isf_input *input, struct error *error) {
  double low[2] = {-WIDEST, -WIDEST}, high[2] = {WIDEST, WIDEST};
  if (!read_numbers(header, json, "MIN", count, low, error) ||
      !read_numbers(header, json, "MAX", count, high, error))
    return false;
  input->low = input->high = low[0];
  for (int i = 0; i < count; i++) {
    if (!isf_get(json, "DEFAULT"))
      input->initial[i] = CLAMPED(0, fmin(low[i], high[i]), fmax(low[i], high[i]));
    input->low = fmin(fmin(input->low, input->initial[i]), fmin(low[i], high[i]));
    input->high = fmax(fmax(input->high, input->initial[i]), fmax(low[i], high[i]));
  }
  return true;
}

static double whole(double number) {
  return CLAMPED(round(number), INT32_MIN, INT32_MAX);
}

static void add_choice(struct isf_input *input, int number, const cJSON *label) {
  char text[16];
  snprintf(text, sizeof text, "%d", number);
  const char *words = label && cJSON_IsString(label) ? label->valuestring : text;
  input->choice_numbers[input->choice_count] = number;
  input->choice_labels[input->choice_count++] = duplicate(words, strlen(words) + 1, 1);
}

static bool read_choices(const struct isf_header *header, const cJSON *json,
                         struct isf_input *input, struct error *error) {
  const cJSON *values = isf_get(json, "VALUES"), *labels = isf_get(json, "LABELS");
  if (!isf_expect_list(header, values, ISF_CHOICE_LIMIT, error) ||
      !isf_expect_list(header, labels, ISF_CHOICE_LIMIT, error))
    return false;
  if (!values || !values->child)
    return true;
  size_t count = (size_t)cJSON_GetArraySize(values);
  input->choice_numbers = allocate(count + 1, sizeof(int));
  input->choice_labels = allocate(count + 2, sizeof(char *));
  bool lists_default = false;
  for (const cJSON *value = values->child; value; value = value->next) {
    double number;
    if (!isf_to_number(value, &number))
      return REFUSE_AT(&header->document, value, error, ERROR_BAD_VALUE,
                       "expected a whole number, got %s", json_excerpt(value).text);
    add_choice(input, (int)whole(number), cJSON_GetArrayItem(labels, input->choice_count));
    lists_default |= whole(number) == input->initial[0];
  }
  if (!isf_get(json, "DEFAULT"))
    input->initial[0] = input->choice_numbers[0];
  else if (!lists_default)
    add_choice(input, (int)input->initial[0], NULL);
  input->low = input->high = input->initial[0];
  for (int i = 0; i < input->choice_count; i++) {
    input->low = fmin(input->low, input->choice_numbers[i]);
    input->high = fmax(input->high, input->choice_numbers[i]);
  }
  return true;
}

static bool read_values(const struct isf_header *header, const cJSON *json, struct isf_input *input,
                        struct error *error) {
  double *initial = input->initial, samples = USUAL_SAMPLES;
  int count = input->type == ISF_POINT ? 2 : 1;
  switch (input->type) {
  case ISF_BOOL:
    return read_numbers(header, json, "DEFAULT", 1, initial, error);
  case ISF_LONG:
  case ISF_FLOAT:
  case ISF_POINT:
    if (!read_numbers(header, json, "DEFAULT", count, initial, error) ||
        !read_range(header, json, count, input, error))
      return false;
    if (input->type != ISF_LONG)
      return true;
    initial[0] = whole(initial[0]);
    input->low = whole(input->low);
    input->high = whole(input->high);
    return read_choices(header, json, input, error);
  case ISF_COLOR:
    initial[3] = 1;
    if (!read_numbers(header, json, "DEFAULT", 4, initial, error))
      return false;
    for (int i = 0; i < 4; i++)
      initial[i] = CLAMPED(initial[i], 0, 1);
    return true;
  case ISF_AUDIO:
  case ISF_AUDIO_FFT:
    if (!read_numbers(header, json, "MAX", 1, &samples, error))
      return false;
    input->samples = (int)CLAMPED(samples, 1, SAMPLE_LIMIT);
    return true;
  default:
    return true;
  }
}

static const char *words_of(const cJSON *json, const char *key) {
  const char *text = cJSON_GetStringValue(isf_get(json, key));
  return text && *text ? text : NULL;
}

bool isf_read_inputs(struct isf_header *header, struct error *error) {
  const cJSON *list = isf_get(header->document.root, "INPUTS");
  if (!isf_expect_list(header, list, ISF_INPUT_LIMIT, error))
    return false;
  int images = 0;
  for (const cJSON *json = list ? list->child : NULL; json; json = json->next) {
    struct isf_input *input = &header->inputs[header->input_count];
    *input = (struct isf_input){NULL, words_of(json, "LABEL"), words_of(json, "DESCRIPTION"),
                                isf_line_of(header, json)};
    if (!isf_need_text(header, json, "NAME", &input->name, error) ||
        !isf_check_name(header, input->name, isf_get(json, "NAME"), error) ||
        !read_type(header, json, &input->type, error) || !read_values(header, json, input, error))
      return false;
    if (input->type >= ISF_IMAGE && ++images > ISF_IMAGE_LIMIT)
      return REFUSE_AT(&header->document, json, error, ERROR_TOO_LARGE,
                       "there may be at most %d inputs of images and audio", ISF_IMAGE_LIMIT);
    header->input_count++;
  }
  return true;
}
