#include "server/room/calibration_file.h"

#include "protocol/support/log.h"
#include "server/room/correction.h"
#include "server/show/room/room.h"
#include "server/show/state/state_folder.h"
#include "sim/import/image.h"
#include "sim/params/reading.h"

#include <string.h>
#include <unistd.h>

struct job {
  const char *folder;
  const struct assets *assets;
  const cJSON *corrections;
  struct error *error;
};

static bool differs(void *wanted, const char *hash) {
  return strcmp(wanted, hash) != 0;
}

bool refers_to_asset(const cJSON *json, const char *hash) {
  return !assets_visit_references(json, differs, (void *)hash);
}

static bool asset_path(char path[PATH_CAPACITY], const char *folder, const char *hash,
                       struct error *error) {
  return path_format(path, error, "%s/calibration-%s.zst", folder, hash);
}

static bool load_asset(const char *folder, const cJSON *reference, struct assets *assets,
                       struct error *error) {
  const char *hash = json_text(reference, "asset", "");
  char path[PATH_CAPACITY];
  struct bytes packed = {0}, content = {0};
  struct assets alone = {0};
  bool ok =
      asset_path(path, folder, hash, error) && file_read(path, IMAGE_FILE_LIMIT, &packed, error);
  if (ok)
    assets_add_packed(&alone, hash, packed.data, packed.size);
  ok = ok && assets_read_array(&alone, reference, &(struct array_layout){0}, &content, error);
  if (ok)
    assets_add_packed(assets, hash, packed.data, packed.size);
  assets_free(&alone);
  bytes_free(&packed);
  bytes_free(&content);
  return ok;
}

static void load_assets(const char *folder, cJSON *correction, struct assets *assets) {
  for (const char *const *key = room_file_names; *key; key++) {
    struct error error;
    const cJSON *reference = json_get(correction, *key);
    if (reference && !load_asset(folder, reference, assets, &error)) {
      log_warning("projector %s goes without its %s: %s", correction->string, *key, error.message);
      cJSON_DeleteItemFromObjectCaseSensitive(correction, *key);
    }
  }
}

static bool check_document(const struct json_document *document, struct error *error) {
  const cJSON *all = json_get(document->root, "projectors");
  if (!all || !cJSON_IsObject(all))
    return REFUSE_AT(document, all, error, ERROR_BAD_FILE, "expected \"projectors\": {...}");
  for (const cJSON *correction = all->child; correction; correction = correction->next)
    if (!correction_check(correction, error))
      return REFUSE_HERE(document, correction, error);
  return true;
}

cJSON *calibration_file_load(const char *state_folder, struct assets *assets) {
  char path[PATH_CAPACITY];
  struct json_document document;
  struct error error;
  if (!path_format(path, &error, "%s/calibration.json", state_folder) ||
      !state_file_read(path, CALIBRATION_VERSION, &document))
    return cJSON_CreateObject();
  bool ok = check_document(&document, &error);
  if (!ok)
    state_file_set_aside(path, &error);
  cJSON *all = ok ? cJSON_DetachItemFromObjectCaseSensitive(document.root, "projectors")
                  : cJSON_CreateObject();
  json_free(&document);
  for (cJSON *correction = all->child; correction; correction = correction->next)
    load_assets(state_folder, correction, assets);
  return all;
}

static bool write_if_new(void *context, const char *hash) {
  const struct job *job = context;
  const struct bytes *packed = &assets_find(job->assets, hash)->packed;
  char path[PATH_CAPACITY];
  return refers_to_asset(job->corrections, hash) ||
         (asset_path(path, job->folder, hash, job->error) &&
          file_write_atomically(path, packed->data, packed->size, job->error));
}

static bool remove_if_unused(void *context, const char *hash) {
  const struct job *job = context;
  char path[PATH_CAPACITY];
  if (!refers_to_asset(job->corrections, hash) && asset_path(path, job->folder, hash, job->error))
    unlink(path);
  return true;
}

// New assets go first and old ones last, so the file always names assets that are there.
bool calibration_file_save(const char *state_folder, const cJSON *corrections, const cJSON *earlier,
                           const struct assets *assets, struct error *error) {
  char path[PATH_CAPACITY];
  cJSON *json = cJSON_CreateObject();
  // The oldest version that has all the keys is written, so that older servers read it.
  int version = 1;
  for (const cJSON *correction = corrections->child; correction; correction = correction->next)
    if (json_get(correction, "frame") || json_get(correction, "picture_gamma"))
      version = 3;
    else if (json_get(correction, "points") && version < 2)
      version = 2;
  cJSON_AddNumberToObject(json, "version", version);
  cJSON_AddItemToObject(json, "projectors", cJSON_Duplicate(corrections, true));
  bool ok = assets_visit_references(corrections, write_if_new,
                                    &(struct job){state_folder, assets, earlier, error}) &&
            path_format(path, error, "%s/calibration.json", state_folder) &&
            state_file_write(path, json, error);
  if (ok)
    assets_visit_references(earlier, remove_if_unused,
                            &(struct job){state_folder, assets, corrections, error});
  cJSON_Delete(json);
  return ok;
}
