#include "server/host/shader_faults.h"

#include "protocol/support/log.h"
#include "protocol/support/text.h"
#include "server/show/state/state_folder.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { FAULTS_TO_SET_ASIDE = 2, SUSPECT_SECONDS = 86400 };

bool shader_faults_open(struct shader_faults *faults, const char *state_folder,
                        struct error *error) {
  struct json_document document;
  faults->count = 0;
  if (!path_format(faults->file, error, "%s/shaders.json", state_folder))
    return false;
  if (!state_file_read(faults->file, FAULTS_VERSION, &document))
    return true;
  const cJSON *list = json_get(document.root, "faults");
  for (const cJSON *json = list ? list->child : NULL; json && faults->count < SHADER_FAULT_LIMIT;
       json = json->next) {
    struct shader_fault *fault = &faults->items[faults->count++];
    *fault =
        (struct shader_fault){strtoull(json_text(json, "stamp", ""), NULL, 16),
                              (int)CLAMPED(json_number(json, "count", 1), 1, FAULTS_TO_SET_ASIDE),
                              json_number(json, "time", 0)};
    text_copy(fault->cause, sizeof fault->cause, json_text(json, "cause", "hung"));
    text_copy(fault->path, sizeof fault->path, json_text(json, "file", ""));
  }
  json_free(&document);
  return true;
}

static void save(const struct shader_faults *faults) {
  cJSON *root = cJSON_CreateObject();
  cJSON_AddNumberToObject(root, "version", FAULTS_VERSION);
  cJSON *list = cJSON_AddArrayToObject(root, "faults");
  for (const struct shader_fault *fault = faults->items; fault < faults->items + faults->count;
       fault++) {
    char stamp[20];
    snprintf(stamp, sizeof stamp, "%016" PRIx64, fault->stamp);
    cJSON *json = cJSON_CreateObject();
    cJSON_AddStringToObject(json, "file", fault->path);
    cJSON_AddStringToObject(json, "stamp", stamp);
    cJSON_AddNumberToObject(json, "count", fault->count);
    cJSON_AddNumberToObject(json, "time", fault->time);
    cJSON_AddStringToObject(json, "cause", fault->cause);
    cJSON_AddItemToArray(list, json);
  }
  struct error error;
  if (!state_file_write(faults->file, root, &error))
    log_error("%s", error.message);
  cJSON_Delete(root);
}

const struct shader_fault *shader_faults_find(const struct shader_faults *faults, uint64_t stamp) {
  for (const struct shader_fault *fault = faults->items; fault < faults->items + faults->count;
       fault++)
    if (fault->stamp == stamp &&
        (fault->count >= FAULTS_TO_SET_ASIDE || (double)time(NULL) - fault->time < SUSPECT_SECONDS))
      return fault;
  return NULL;
}

enum code_standing shader_fault_standing(const struct shader_fault *fault) {
  return !fault ? CODE_TRUSTED : fault->count < FAULTS_TO_SET_ASIDE ? CODE_SUSPECT : CODE_SET_ASIDE;
}

static bool take_out(struct shader_faults *faults, uint64_t stamp) {
  int kept = 0, before = faults->count;
  for (int i = 0; i < before; i++)
    if (faults->items[i].stamp != stamp)
      memmove(&faults->items[kept++], &faults->items[i], sizeof *faults->items);
  faults->count = kept;
  return kept < before;
}

const struct shader_fault *shader_faults_add(struct shader_faults *faults, uint64_t stamp,
                                             const char *path, const char *cause) {
  const struct shader_fault *earlier = shader_faults_find(faults, stamp);
  struct shader_fault fault = {stamp, earlier ? earlier->count + 1 : 1, (double)time(NULL)};
  text_copy(fault.cause, sizeof fault.cause, cause);
  text_copy(fault.path, sizeof fault.path, path);
  text_make_printable(fault.path);
  take_out(faults, stamp);
  if (faults->count == SHADER_FAULT_LIMIT)
    take_out(faults, faults->items[0].stamp);
  faults->items[faults->count++] = fault;
  save(faults);
  return &faults->items[faults->count - 1];
}

void shader_faults_forget(struct shader_faults *faults, uint64_t stamp) {
  if (take_out(faults, stamp))
    save(faults);
}
