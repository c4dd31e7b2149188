#include "server/room/calibration.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "server/room/calibration_file.h"
#include "server/room/correction.h"
#include "server/room/frames.h"
#include "server/room/lenses.h"
#include "server/room/pattern.h"
#include "server/show/room/room_files.h"

#include <string.h>
#include <zstd.h>

// Of all corrections as text. Well under what a client's outbox may hold.
enum { CALIBRATION_BYTE_LIMIT = 256000 };

static void tell(struct calibration *calibration, cJSON *message) {
  feed_notice(&calibration->hub->feed, message);
}

static void tell_adjustment(struct calibration *calibration) {
  const cJSON *correction = json_get(calibration->corrections, calibration->adjusted);
  cJSON *message = json_message("adjustment");
  cJSON_AddStringToObject(message, "projector", calibration->adjusted);
  cJSON_AddItemToObject(message, "correction",
                        correction ? cJSON_Duplicate(correction, true) : cJSON_CreateObject());
  cJSON_AddBoolToObject(message, "unsaved",
                        !cJSON_Compare(calibration->corrections, calibration->saved, true));
  tell(calibration, message);
}

static void tell_calibration(struct calibration *calibration, const char *adjusted) {
  cJSON *message = json_message("calibration");
  cJSON_AddItemToObject(message, "projectors", cJSON_Duplicate(calibration->corrections, true));
  tell(calibration, message);
  text_copy(calibration->adjusted, sizeof calibration->adjusted, adjusted);
  tell_adjustment(calibration);
}

// Finds anew the projector of that name, or all for NULL.
static void find_lenses(struct calibration *calibration, const char *name) {
  bool any = false;
  for (const cJSON *item = json_get(calibration->room, "projectors")->child; item;
       item = item->next)
    if (!name || !strcmp(json_text(item, "name", ""), name))
      any |= lenses_update(calibration->lenses, item, calibration->corrections, calibration->saved);
  if (any) {
    cJSON *message = json_message("lenses");
    cJSON_AddItemToObject(message, "projectors", cJSON_Duplicate(calibration->lenses, true));
    tell(calibration, message);
  }
}

static void convert_frames(struct calibration *calibration, bool also_without_frame_of) {
  cJSON *sets[] = {calibration->saved, calibration->corrections};
  for (size_t i = 0; i < COUNT_OF(sets); i++)
    for (cJSON *correction = sets[i]->child; correction; correction = correction->next)
      if (also_without_frame_of || json_get(correction, "frame_of"))
        frame_convert(correction, json_get(calibration->pictures, correction->string));
}

static void take_up_room(struct calibration *calibration, const struct room *room) {
  cJSON_Delete(calibration->pictures);
  calibration->pictures = frames_describe_pictures(room);
  convert_frames(calibration, false);
  hub_attach(calibration->hub, &calibration->assets);
  cJSON_Delete(calibration->lenses);
  calibration->lenses = cJSON_CreateObject();
  find_lenses(calibration, NULL);
  for (const cJSON *entry = calibration->lenses->child; entry; entry = entry->next)
    if (json_get(entry, "problem"))
      log_warning("projector %s goes without its saved points: %s", entry->string,
                  json_text(entry, "problem", ""));
  // The room comes last, so that no projector draws before it has its correction.
  tell_calibration(calibration, "");
  if (!calibration->pattern_sender)
    tell(calibration, pattern_none());
  tell(calibration, cJSON_Duplicate(calibration->room, true));
}

bool calibration_start(struct calibration *calibration, const struct room *room, struct hub *hub,
                       const char *state_folder, struct error *error) {
  *calibration = (struct calibration){hub, state_folder};
  calibration->room = room_message(room, &calibration->assets, error);
  if (!calibration->room) {
    assets_free(&calibration->assets);
    return false;
  }
  calibration->saved = calibration_file_load(state_folder, &calibration->assets);
  calibration->corrections = cJSON_Duplicate(calibration->saved, true);
  take_up_room(calibration, room);
  return true;
}

bool calibration_change_room(struct calibration *calibration, const struct room *room,
                             struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  struct assets assets = {0};
  cJSON *message = room_message(room, &assets, error);
  if (!message) {
    assets_free(&assets);
    return false;
  }
  for (size_t i = 0; i < calibration->assets.count; i++) {
    const struct asset *asset = &calibration->assets.items[i];
    if (!refers_to_asset(calibration->room, asset->hash) ||
        refers_to_asset(calibration->saved, asset->hash) ||
        refers_to_asset(calibration->corrections, asset->hash))
      assets_add_packed(&assets, asset->hash, asset->packed.data, asset->packed.size);
  }
  assets_free(&calibration->assets);
  calibration->assets = assets;
  cJSON_Delete(calibration->room);
  calibration->room = message;
  convert_frames(calibration, true); // while the pictures are still those that they were made for
  take_up_room(calibration, room);
  return true;
}

void calibration_stop(struct calibration *calibration) {
  cJSON_Delete(calibration->room);
  cJSON_Delete(calibration->corrections);
  cJSON_Delete(calibration->saved);
  cJSON_Delete(calibration->pictures);
  cJSON_Delete(calibration->lenses);
  assets_free(&calibration->assets);
}

bool calibration_check_projector(const struct calibration *calibration, const char *name,
                                 struct error *error) {
  struct choices choices = {.given = name};
  for (const cJSON *item = json_get(calibration->room, "projectors")->child; item;
       item = item->next) {
    if (!strcmp(json_text(item, "name", ""), name))
      return true;
    choices_add(&choices, json_text(item, "name", ""));
  }
  return REFUSE_CHOICE(&choices, "projector", error);
}

static bool check_assets(const struct calibration *calibration, const cJSON *correction,
                         struct error *error) {
  for (const char *const *key = room_file_names; *key; key++) {
    const cJSON *reference = json_get(correction, *key);
    const struct asset *asset =
        assets_find(&calibration->assets, json_text(reference, "asset", ""));
    if (reference &&
        (!asset || (double)ZSTD_getFrameContentSize(asset->packed.data, asset->packed.size) !=
                       json_number(reference, "bytes", 0)))
      return REFUSE(error, ERROR_UNKNOWN_NAME, "%s: the server has no such file; import it again",
                    *key);
  }
  return true;
}

static bool on_calibrate(struct calibration *calibration, const struct event *event,
                         struct error *error) {
  const char *name = event->projector;
  const cJSON *correction = event->value;
  if (!calibration_check_projector(calibration, name, error))
    return false;
  if (!correction_check(correction, error) || !check_assets(calibration, correction, error))
    return REFUSE_IN(error, "the correction of %s", name);
  const cJSON *points = json_get(correction, "points"),
              *before = corrected_points(calibration->corrections, name);
  bool moved = (points || before) && !cJSON_Compare(points, before, true);
  if (moved && points && !json_get(calibration->lenses, name))
    return REFUSE(error, ERROR_BAD_VALUE,
                  "the correction of %s: points: the room does not place this projector by points",
                  name);
  cJSON *changed = cJSON_Duplicate(calibration->corrections, true);
  cJSON_DeleteItemFromObjectCaseSensitive(changed, name);
  cJSON *converted = cJSON_Duplicate(correction, true);
  frame_convert(converted, json_get(calibration->pictures, name));
  if (converted->child)
    cJSON_AddItemToObject(changed, name, converted);
  else
    cJSON_Delete(converted);
  struct bytes text = {0};
  json_print(changed, &text);
  bool fits = text.size <= CALIBRATION_BYTE_LIMIT;
  bytes_free(&text);
  cJSON_Delete(fits ? calibration->corrections : changed);
  if (!fits)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "all corrections together may take %d bytes; use coarser grids or fewer masks",
                  CALIBRATION_BYTE_LIMIT);
  calibration->corrections = changed;
  if (moved)
    find_lenses(calibration, name);
  if (strcmp(calibration->adjusted, name) != 0)
    tell_calibration(calibration, name);
  else
    tell_adjustment(calibration);
  return true;
}

static void replace(cJSON **slot, const cJSON *value) {
  cJSON_Delete(*slot);
  *slot = cJSON_Duplicate(value, true);
}

static bool on_save_calibration(struct calibration *calibration, const struct event *event,
                                struct error *error) {
  (void)event;
  if (!lenses_check(calibration->lenses, calibration->corrections, calibration->saved, error) ||
      !calibration_file_save(calibration->state_folder, calibration->corrections,
                             calibration->saved, &calibration->assets, error))
    return REFUSE_IN(error, "not saved; the earlier calibration stands");
  replace(&calibration->saved, calibration->corrections);
  tell_calibration(calibration, "");
  return true;
}

static bool on_revert_calibration(struct calibration *calibration, const struct event *event,
                                  struct error *error) {
  (void)event, (void)error;
  replace(&calibration->corrections, calibration->saved);
  find_lenses(calibration, NULL);
  tell_calibration(calibration, "");
  return true;
}

void calibration_forget(struct calibration *calibration, const char *name) {
  ASSERT_THREAD(THREAD_LOOP);
  struct error error;
  cJSON *others = cJSON_Duplicate(calibration->saved, true);
  cJSON_DeleteItemFromObjectCaseSensitive(others, name);
  if (!json_get(calibration->saved, name) ||
      calibration_file_save(calibration->state_folder, others, calibration->saved,
                            &calibration->assets, &error))
    replace(&calibration->saved, others);
  else
    log_warning("the calibration of %s stays in its file: %s", name, error.message);
  cJSON_Delete(others);
  cJSON_DeleteItemFromObjectCaseSensitive(calibration->corrections, name);
  tell_calibration(calibration, "");
}

static bool on_pattern(struct calibration *calibration, const struct event *event,
                       struct error *error) {
  cJSON *message = pattern_message(calibration, event, error);
  if (!message)
    return false;
  calibration->pattern_sender = event->sender;
  tell(calibration, message);
  return true;
}

bool calibration_apply(struct calibration *calibration, const struct event *event,
                       struct error *error) {
  static bool (*const handlers[EVENT_TYPE_COUNT])(struct calibration *, const struct event *,
                                                  struct error *) = {
      CALIBRATION_EVENTS(EVENT_HANDLER)};
  ASSERT_THREAD(THREAD_LOOP);
  assert(event_receiver(event->type) == TO_CALIBRATION);
  return handlers[event->type](calibration, event, error);
}

// An audience must not be left with a grid because a tablet went to sleep.
void calibration_leave(struct calibration *calibration, uint32_t sender) {
  if (sender != calibration->pattern_sender)
    return;
  calibration->pattern_sender = 0;
  tell(calibration, pattern_none());
}
