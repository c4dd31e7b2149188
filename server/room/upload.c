// An uploaded mesh or mask changes nothing until a correction names it.
#include "server/room/calibration.h"
#include "server/room/calibration_file.h"
#include "server/show/room/room_files.h"

#include "protocol/support/choices.h"
#include "protocol/support/thread.h"

#include <string.h>

// This many that nothing names are kept, the newest, so that an undo can go back to them.
enum { SPARE_ASSET_LIMIT = 16 };

static void forget_old_assets(struct calibration *calibration) {
  struct assets *assets = &calibration->assets;
  size_t spares = 0;
  for (size_t i = assets->count; i--;) {
    struct asset *asset = &assets->items[i];
    if (refers_to_asset(calibration->room, asset->hash) ||
        refers_to_asset(calibration->saved, asset->hash) ||
        refers_to_asset(calibration->corrections, asset->hash) || ++spares < SPARE_ASSET_LIMIT)
      continue;
    bytes_free(&asset->packed);
    memmove(asset, asset + 1, (--assets->count - i) * sizeof *asset);
  }
}

static cJSON *upload(struct calibration *calibration, enum room_file kind, const struct bytes *body,
                     struct error *error) {
  if (!body->size) {
    error_set(error, ERROR_BAD_FILE, "the file is empty");
    return NULL;
  }
  struct bytes file = {0};
  bytes_append(&file, body->data, body->size);
  forget_old_assets(calibration);
  cJSON *reference =
      room_file_import(kind, room_file_names[kind], &file, &calibration->assets, error);
  bytes_free(&file);
  hub_attach(calibration->hub, &calibration->assets);
  return reference;
}

cJSON *calibration_upload(struct calibration *calibration, const char *kind,
                          const struct bytes *body, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct choices choices = {.given = kind};
  for (enum room_file known = 0; known < ROOM_FILE_COUNT; known++) {
    if (!strcmp(kind, room_file_names[known]))
      return upload(calibration, known, body, error);
    choices_add(&choices, room_file_names[known]);
  }
  choices_explain(&choices, "kind of file", error);
  return NULL;
}
