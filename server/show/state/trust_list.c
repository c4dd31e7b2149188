#include "server/show/state/trust_list.h"

#include "server/show/state/state_folder.h"

#include <string.h>

bool trust_list_load(struct trust_list *list, const char *state_folder, struct error *error) {
  *list = (struct trust_list){0};
  if (!path_format(list->path, error, "%s/trusted.json", state_folder))
    return false;
  struct json_document document;
  if (!state_file_read(list->path, TRUST_VERSION, &document))
    return true;
  const cJSON *entries = json_get(document.root, "projectors");
  if (cJSON_IsArray(entries)) {
    list->entries = cJSON_Duplicate(entries, true);
  } else {
    struct error cause;
    error_set(&cause, ERROR_BAD_FILE, "%s: it lacks the list \"projectors\"", list->path);
    state_file_set_aside(list->path, &cause);
  }
  json_free(&document);
  return true;
}

void trust_list_free(struct trust_list *list) {
  cJSON_Delete(list->entries);
}

static bool matches(const cJSON *entry, struct projector_identity projector) {
  return (projector.key_digest[0] && !strcmp(json_text(entry, "key", ""), projector.key_digest)) ||
         (projector.address[0] && !strcmp(json_text(entry, "address", ""), projector.address) &&
          !strcmp(json_text(entry, "name", ""), projector.name));
}

bool trust_list_has(const struct trust_list *list, struct projector_identity projector) {
  for (const cJSON *entry = list->entries ? list->entries->child : NULL; entry; entry = entry->next)
    if (matches(entry, projector))
      return true;
  return false;
}

// Takes over the entries.
static bool replace_entries(struct trust_list *list, cJSON *entries, struct error *error) {
  cJSON *file = cJSON_CreateObject();
  cJSON_AddNumberToObject(file, "version", TRUST_VERSION);
  cJSON_AddItemReferenceToObject(file, "projectors", entries);
  bool ok = !list->path[0] || state_file_write(list->path, file, error);
  cJSON_Delete(file);
  cJSON_Delete(ok ? list->entries : entries);
  if (ok)
    list->entries = entries;
  return ok;
}

bool trust_list_set(struct trust_list *list, struct projector_identity projector, bool trusted,
                    struct error *error) {
  cJSON *entries = cJSON_CreateArray();
  for (const cJSON *entry = list->entries ? list->entries->child : NULL; entry; entry = entry->next)
    if (!matches(entry, projector))
      cJSON_AddItemToArray(entries, cJSON_Duplicate(entry, true));
  if (trusted && (projector.key_digest[0] || projector.address[0])) {
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "name", projector.name);
    cJSON_AddStringToObject(entry, "address", projector.address);
    cJSON_AddStringToObject(entry, "key", projector.key_digest);
    cJSON_AddItemToArray(entries, entry);
  }
  while (cJSON_GetArraySize(entries) > TRUST_LIST_LIMIT)
    cJSON_DeleteItemFromArray(entries, 0);
  return replace_entries(list, entries, error);
}

bool trust_list_clear(struct trust_list *list, struct error *error) {
  return replace_entries(list, cJSON_CreateArray(), error);
}
