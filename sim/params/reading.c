#include "sim/params/reading.h"

#include "protocol/events/event.h"
#include "protocol/support/choices.h"

#include <string.h>

bool expect_object(const struct json_document *document, const cJSON *value, struct error *error) {
  return cJSON_IsObject(value) ||
         REFUSE_AT(document, value, error, ERROR_BAD_VALUE, "expected an object {...}, got %s",
                   json_excerpt(value).text);
}

bool expect_text(const struct json_document *document, const cJSON *value, struct error *error) {
  return cJSON_IsString(value) ||
         REFUSE_AT(document, value, error, ERROR_BAD_VALUE, "expected text in quotes, got %s",
                   json_excerpt(value).text);
}

bool expect_name(const struct json_document *document, const cJSON *member, struct error *error) {
  const char *name = member->string;
  bool ok = name[0] && strlen(name) < NAME_CAPACITY && !strpbrk(name, "./\\=");
  for (; *name; name++)
    ok &= (unsigned char)*name >= 0x20;
  return ok || REFUSE_AT(document, member, error, ERROR_BAD_VALUE,
                         "a name has 1 to %d bytes, and none of . / \\ =", NAME_CAPACITY - 1);
}

static bool read_member(const struct json_document *document, const cJSON *member,
                        const char *const *other_keys, const struct table_target *targets,
                        int target_count, struct error *error) {
  for (const char *const *key = other_keys; key && *key; key++)
    if (!strcmp(*key, member->string))
      return true;
  for (int i = 0; i < target_count; i++) {
    const struct param *param = params_find(targets[i].table, member->string);
    if (param)
      return param_read_formulas(param, targets[i].values, member, document->name, targets[i].scope,
                                 error);
  }
  struct choices choices = {.given = member->string};
  for (const char *const *key = other_keys; key && *key; key++)
    choices_add(&choices, *key);
  for (int i = 0; i < target_count; i++)
    for (size_t row = 0; row < targets[i].table->count; row++)
      choices_add(&choices, targets[i].table->rows[row].name);
  return REFUSE_CHOICE(&choices, "key", error);
}

bool read_members(const struct json_document *document, const cJSON *object,
                  const char *const *other_keys, const struct table_target *targets,
                  int target_count, struct error *error) {
  if (!expect_object(document, object, error))
    return false;
  for (const cJSON *member = object->child; member; member = member->next)
    if (!read_member(document, member, other_keys, targets, target_count, error))
      return REFUSE_HERE(document, member, error);
  return true;
}
