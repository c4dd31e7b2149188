#include "server/room/service.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/room/calibration_file.h"
#include "server/room/correction.h"
#include "server/room/room_files.h"

#include <string.h>
#include <zstd.h>

// Of all corrections as text. Well under what a client's outbox may hold.
enum { CALIBRATION_BYTE_LIMIT = 256000 };

static const char *const pattern_names[] = {"none",  "identify", "grid",  "grey", "white", "black",
                                            "ramps", "red",      "green", "blue", NULL};

static void tell(struct room_service *service, cJSON *message) {
  feed_notice(&service->hub->feed, message);
}

static void tell_adjustment(struct room_service *service) {
  const cJSON *correction = json_get(service->corrections, service->adjusted);
  cJSON *message = json_message("adjustment");
  cJSON_AddStringToObject(message, "projector", service->adjusted);
  cJSON_AddItemToObject(message, "correction",
                        correction ? cJSON_Duplicate(correction, true) : cJSON_CreateObject());
  cJSON_AddBoolToObject(message, "unsaved",
                        !cJSON_Compare(service->corrections, service->saved, true));
  tell(service, message);
}

static void tell_calibration(struct room_service *service, const char *adjusted) {
  cJSON *message = json_message("calibration");
  cJSON_AddItemToObject(message, "projectors", cJSON_Duplicate(service->corrections, true));
  tell(service, message);
  text_copy(service->adjusted, sizeof service->adjusted, adjusted);
  tell_adjustment(service);
}

static void tell_pattern(struct room_service *service, const char *name, const char *projector,
                         const double *point) {
  cJSON *message = json_message("pattern");
  cJSON_AddStringToObject(message, "name", name);
  cJSON_AddStringToObject(message, "projector", projector);
  if (point)
    cJSON_AddItemToObject(message, "point", cJSON_CreateDoubleArray(point, 2));
  tell(service, message);
}

bool room_service_start(struct room_service *service, const struct room *room, struct hub *hub,
                        const char *state_folder, struct error *error) {
  *service = (struct room_service){hub, state_folder};
  service->room = room_message(room, &service->assets, error);
  if (!service->room) {
    assets_free(&service->assets);
    return false;
  }
  service->saved = calibration_load(state_folder, &service->assets);
  service->corrections = cJSON_Duplicate(service->saved, true);
  hub->room = service;
  hub_attach(hub, &service->assets);
  // The room comes last, so that no projector draws before it has its correction.
  tell_calibration(service, "");
  tell_pattern(service, "none", "", NULL);
  tell(service, cJSON_Duplicate(service->room, true));
  return true;
}

void room_service_stop(struct room_service *service) {
  service->hub->room = NULL;
  cJSON_Delete(service->room);
  cJSON_Delete(service->corrections);
  cJSON_Delete(service->saved);
  assets_free(&service->assets);
}

static bool check_projector(const struct room_service *service, const char *name,
                            struct error *error) {
  struct choices choices = {.given = name};
  for (const cJSON *item = json_get(service->room, "projectors")->child; item; item = item->next) {
    if (!strcmp(json_text(item, "name", ""), name))
      return true;
    choices_add(&choices, json_text(item, "name", ""));
  }
  return REFUSE_CHOICE(&choices, "projector", error);
}

static bool check_assets(const struct room_service *service, const cJSON *correction,
                         struct error *error) {
  for (const char *const *key = room_file_names; *key; key++) {
    const cJSON *reference = json_get(correction, *key);
    const struct asset *asset = assets_find(&service->assets, json_text(reference, "asset", ""));
    if (reference &&
        (!asset || (double)ZSTD_getFrameContentSize(asset->packed.data, asset->packed.size) !=
                       json_number(reference, "bytes", 0)))
      return REFUSE(error, ERROR_UNKNOWN_NAME, "%s: the server has no such file; import it again",
                    *key);
  }
  return true;
}

static bool calibrate(struct room_service *service, const cJSON *message, uint32_t sender,
                      struct error *error) {
  (void)sender;
  const char *name = json_text(message, "projector", "");
  const cJSON *correction = json_get(message, "correction");
  if (!check_projector(service, name, error))
    return false;
  if (!correction_check(correction, error) || !check_assets(service, correction, error))
    return REFUSE_IN(error, "the correction of %s", name);
  cJSON *changed = cJSON_Duplicate(service->corrections, true);
  cJSON_DeleteItemFromObjectCaseSensitive(changed, name);
  if (cJSON_GetArraySize(correction))
    cJSON_AddItemToObject(changed, name, cJSON_Duplicate(correction, true));
  struct bytes text = {0};
  json_print(changed, &text);
  bool fits = text.size <= CALIBRATION_BYTE_LIMIT;
  bytes_free(&text);
  cJSON_Delete(fits ? service->corrections : changed);
  if (!fits)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "all corrections together may take %d bytes; use coarser grids or fewer masks",
                  CALIBRATION_BYTE_LIMIT);
  service->corrections = changed;
  if (strcmp(service->adjusted, name) != 0)
    tell_calibration(service, name);
  else
    tell_adjustment(service);
  return true;
}

static void replace(cJSON **slot, const cJSON *value) {
  cJSON_Delete(*slot);
  *slot = cJSON_Duplicate(value, true);
}

static bool save(struct room_service *service, const cJSON *message, uint32_t sender,
                 struct error *error) {
  (void)message, (void)sender;
  if (!calibration_save(service->state_folder, service->corrections, service->saved,
                        &service->assets, error))
    return REFUSE_IN(error, "not saved; the earlier calibration stands");
  replace(&service->saved, service->corrections);
  tell_calibration(service, "");
  return true;
}

static bool revert(struct room_service *service, const cJSON *message, uint32_t sender,
                   struct error *error) {
  (void)message, (void)sender, (void)error;
  replace(&service->corrections, service->saved);
  tell_calibration(service, "");
  return true;
}

static bool show_pattern(struct room_service *service, const cJSON *message, uint32_t sender,
                         struct error *error) {
  const char *projector = json_text(message, "projector", "");
  const cJSON *place = json_get(message, "point");
  double point[2];
  if (projector[0] && !check_projector(service, projector, error))
    return false;
  if (place && (!json_to_numbers(place, point, 2) || SMALLER(point[0], point[1]) < -10 ||
                LARGER(point[0], point[1]) > 10))
    return REFUSE(error, ERROR_BAD_VALUE, "point: expected two numbers within ±10, got %s",
                  json_excerpt(place).text);
  struct choices choices = {.given = json_text(message, "name", "")};
  for (const char *const *name = pattern_names; *name; name++) {
    if (!strcmp(*name, choices.given)) {
      service->pattern_sender = sender;
      tell_pattern(service, *name, projector, place ? point : NULL);
      return true;
    }
    choices_add(&choices, *name);
  }
  return REFUSE_CHOICE(&choices, "pattern", error);
}

typedef bool handler(struct room_service *, const cJSON *, uint32_t sender, struct error *);

static handler *find_handler(const cJSON *message) {
  static const struct {
    const char *type;
    handler *handle;
  } handlers[] = {{"calibrate", calibrate},
                  {"save_calibration", save},
                  {"revert_calibration", revert},
                  {"pattern", show_pattern}};
  for (size_t i = 0; i < COUNT_OF(handlers); i++)
    if (!strcmp(json_text(message, "type", ""), handlers[i].type))
      return handlers[i].handle;
  return NULL;
}

bool room_service_takes(const cJSON *message) {
  return find_handler(message) != NULL;
}

bool room_service_submit(struct room_service *service, const cJSON *message, enum role role,
                         uint32_t sender, struct error *error) {
  handler *handle = find_handler(message);
  if (!handle || role < ROLE_OPERATOR)
    return REFUSE(error, ERROR_FORBIDDEN, "calibration needs the operator's token");
  return handle(service, message, sender, error);
}

// An audience must not be left with a grid because a tablet went to sleep.
void room_service_leave(struct room_service *service, uint32_t sender) {
  if (sender != service->pattern_sender)
    return;
  service->pattern_sender = 0;
  tell_pattern(service, "none", "", NULL);
}
