#include "server/show/state/numbers.h"

#include "protocol/events/event.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/state/state_folder.h"

#include <math.h>
#include <string.h>

static uint32_t number_of(const cJSON *entry) {
  return (uint32_t)json_number(entry, "number", 0);
}

static cJSON *find_number(const cJSON *entries, uint32_t number) {
  cJSON *entry = entries ? entries->child : NULL;
  while (entry && number_of(entry) != number)
    entry = entry->next;
  return entry;
}

static cJSON *find_text(const cJSON *entries, const char *key, const char *text) {
  cJSON *entry = entries->child;
  while (entry && strcmp(json_text(entry, key, ""), text) != 0)
    entry = entry->next;
  return entry;
}

static bool check_entries(const struct json_document *document, const cJSON *entries,
                          struct error *error) {
  if (!cJSON_IsArray(entries) || cJSON_GetArraySize(entries) > PLACED_NUMBER_LIMIT)
    return REFUSE_AT(document, entries, error, ERROR_BAD_FILE,
                     "expected a list \"numbers\" of up to %d", PLACED_NUMBER_LIMIT);
  for (const cJSON *entry = entries->child; entry; entry = entry->next) {
    double number = json_number(entry, "number", 0);
    size_t name_length = strlen(json_text(entry, "projector", ""));
    if (number < 1 || number > INT32_MAX || number != floor(number) ||
        find_number(entries, (uint32_t)number) != entry || !name_length ||
        name_length >= NAME_CAPACITY ||
        strlen(json_text(entry, "key", "")) != TOKEN_DIGEST_CAPACITY - 1)
      return REFUSE_AT(document, entry, error, ERROR_BAD_FILE,
                       "expected a \"number\" of its own, a \"projector\" and a \"key\"");
  }
  return true;
}

bool numbers_load(struct numbers *numbers, const char *state_folder, struct error *error) {
  *numbers = (struct numbers){0};
  if (!path_format(numbers->path, error, "%s/numbers.json", state_folder))
    return false;
  struct json_document document;
  if (state_file_read(numbers->path, NUMBERS_VERSION, &document)) {
    struct error cause;
    const cJSON *entries = json_get(document.root, "numbers");
    if (check_entries(&document, entries, &cause))
      numbers->placed = cJSON_Duplicate(entries, true);
    else
      state_file_set_aside(numbers->path, &cause);
    json_free(&document);
  }
  if (!numbers->placed)
    numbers->placed = cJSON_CreateArray();
  for (const cJSON *entry = numbers->placed->child; entry; entry = entry->next)
    numbers->last = LARGER(numbers->last, number_of(entry));
  return true;
}

void numbers_free(struct numbers *numbers) {
  cJSON_Delete(numbers->placed);
}

static uint32_t recall(const struct numbers *numbers, const char *key_digest) {
  for (size_t i = 0; i < SMALLER(numbers->recent_count, RECENT_NUMBER_COUNT); i++)
    if (!strcmp(numbers->recent[i].key_digest, key_digest))
      return numbers->recent[i].number;
  return 0;
}

uint32_t numbers_give(struct numbers *numbers, const char *key_digest) {
  uint32_t placed = number_of(find_text(numbers->placed, "key", key_digest));
  uint32_t recalled = recall(numbers, key_digest);
  if (recalled)
    return placed ? placed : recalled;
  struct recent_number *recent = &numbers->recent[numbers->recent_count++ % RECENT_NUMBER_COUNT];
  recent->number = placed ? placed : ++numbers->last;
  text_copy(recent->key_digest, sizeof recent->key_digest, key_digest);
  return recent->number;
}

const char *numbers_projector(const struct numbers *numbers, uint32_t number) {
  return json_text(find_number(numbers->placed, number), "projector", NULL);
}

const char *numbers_key(const struct numbers *numbers, uint32_t number) {
  return json_text(find_number(numbers->placed, number), "key", NULL);
}

// Takes over `entries`.
static bool store(struct numbers *numbers, cJSON *entries, struct error *error) {
  cJSON *file = cJSON_CreateObject();
  cJSON_AddNumberToObject(file, "version", NUMBERS_VERSION);
  cJSON_AddItemReferenceToObject(file, "numbers", entries);
  bool ok = state_file_write(numbers->path, file, error);
  cJSON_Delete(file);
  cJSON_Delete(ok ? numbers->placed : entries);
  if (ok)
    numbers->placed = entries;
  numbers->has_news |= ok;
  return ok;
}

bool numbers_place(struct numbers *numbers, uint32_t number, const char *key_digest,
                   const char *projector, struct error *error) {
  cJSON *entries = cJSON_Duplicate(numbers->placed, true);
  cJSON *former = cJSON_DetachItemViaPointer(entries, find_text(entries, "key", key_digest));
  cJSON *other = find_text(entries, "projector", projector);
  if (other && former)
    json_put(other, "projector", cJSON_CreateString(json_text(former, "projector", "")));
  else
    cJSON_Delete(cJSON_DetachItemViaPointer(entries, other));
  cJSON_Delete(former);
  if (projector[0]) {
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddNumberToObject(entry, "number", number);
    cJSON_AddStringToObject(entry, "projector", projector);
    cJSON_AddStringToObject(entry, "key", key_digest);
    cJSON_AddItemToArray(entries, entry);
  }
  if (cJSON_GetArraySize(entries) > PLACED_NUMBER_LIMIT)
    cJSON_DeleteItemFromArray(entries, 0);
  return store(numbers, entries, error);
}

bool numbers_clear(struct numbers *numbers, struct error *error) {
  return !cJSON_GetArraySize(numbers->placed) || store(numbers, cJSON_CreateArray(), error);
}
