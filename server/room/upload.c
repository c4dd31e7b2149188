// An uploaded mesh or mask changes nothing until a correction names it.
#include "server/room/calibration_file.h"
#include "server/room/room_files.h"
#include "server/room/service.h"

#include "protocol/support/choices.h"

#include <string.h>

// This many that nothing names are kept, the newest, so that an undo can go back to them.
enum { SPARE_ASSET_LIMIT = 16 };

static void forget_old_assets(struct room_service *service) {
  struct assets *assets = &service->assets;
  size_t spares = 0;
  for (size_t i = assets->count; i--;) {
    struct asset *asset = &assets->items[i];
    if (refers_to_asset(service->room, asset->hash) ||
        refers_to_asset(service->saved, asset->hash) ||
        refers_to_asset(service->corrections, asset->hash) || ++spares < SPARE_ASSET_LIMIT)
      continue;
    bytes_free(&asset->packed);
    memmove(asset, asset + 1, (--assets->count - i) * sizeof *asset);
  }
}

static bool upload(struct room_service *service, enum room_file kind, const struct bytes *body,
                   struct response *response, struct error *error) {
  struct bytes file = {0};
  if (!body->size)
    return REFUSE(error, ERROR_BAD_FILE, "the file is empty");
  bytes_append(&file, body->data, body->size);
  forget_old_assets(service);
  cJSON *reference = room_file_import(kind, room_file_names[kind], &file, &service->assets, error);
  bytes_free(&file);
  hub_attach(service->hub, &service->assets);
  if (reference)
    response_set_json(response, 200, reference);
  return reference != NULL;
}

bool room_service_upload(struct hub *hub, const struct request *request, struct response *response,
                         struct error *error) {
  if (!hub->room)
    return REFUSE(error, ERROR_UNSUPPORTED, "calibrate on the server that runs the show");
  struct choices choices = {.given = strrchr(request->path, '/') + 1};
  for (enum room_file kind = 0; kind < ROOM_FILE_COUNT; kind++) {
    if (!strcmp(choices.given, room_file_names[kind]))
      return upload(hub->room, kind, request->body, response, error);
    choices_add(&choices, room_file_names[kind]);
  }
  return REFUSE_CHOICE(&choices, "kind of file", error);
}
