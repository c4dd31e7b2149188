#include "server/power/opening.h"

#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "server/show/state/state_folder.h"

#include <stdlib.h>

static struct opening_hours *copy_of(const struct opening_hours *hours) {
  return hours ? duplicate(hours, 1, sizeof *hours) : NULL;
}

static bool is_same(const struct opening_hours *hours, const cJSON *json) {
  cJSON *own = hours_to_json(hours);
  bool same = cJSON_Compare(own, json, true);
  cJSON_Delete(own);
  return same;
}

// Another show that shares the state folder may have other hours in its files.
bool opening_is_edited(const struct opening *opening) {
  return opening->edited_from && is_same(opening->written, opening->edited_from);
}

const struct opening_hours *opening_hours(const struct opening *opening) {
  return opening_is_edited(opening) ? opening->edited : opening->written;
}

static struct hours_verdict by_the_hours(const struct opening *opening, time_t now) {
  const struct opening_hours *hours = opening_hours(opening);
  return hours ? hours_at(hours, now) : (struct hours_verdict){HOURS_OPEN};
}

// What was done by hand belongs to one stretch of the hours, which is known by its end. It thus
// needs no clearing, and comes right again after a clock that was wrong.
struct opening_state opening_at(const struct opening *opening, time_t now) {
  struct hours_verdict verdict = by_the_hours(opening, now);
  if (!opening->by_hand.given || opening->by_hand.open == (verdict.phase != HOURS_CLOSED) ||
      (opening->by_hand.until && opening->by_hand.until != verdict.until))
    return (struct opening_state){verdict};
  struct hours_verdict next = verdict.until ? by_the_hours(opening, verdict.until) : verdict;
  return (struct opening_state){
      opening->by_hand.open
          ? (struct hours_verdict){HOURS_OPEN, next.until}
          : (struct hours_verdict){HOURS_CLOSED, next.until, next.until ? next.opens : 0},
      true};
}

// What no change in the hours would ever end is, like a blackout, not kept.
static bool save(const struct opening *opening, struct error *error) {
  cJSON *root = cJSON_CreateObject();
  cJSON_AddNumberToObject(root, "version", OPENING_VERSION);
  if (opening->edited_from) {
    json_put(root, "hours", hours_to_json(opening->edited));
    json_put(root, "was", cJSON_Duplicate(opening->edited_from, true));
  }
  if (opening->by_hand.given && opening->by_hand.until) {
    cJSON *by_hand = json_branch(root, "by_hand");
    cJSON_AddBoolToObject(by_hand, "open", opening->by_hand.open);
    cJSON_AddNumberToObject(by_hand, "until", (double)opening->by_hand.until);
  }
  bool ok = state_file_write(opening->path, root, error);
  cJSON_Delete(root);
  return ok;
}

static void save_or_warn(const struct opening *opening) {
  struct error error;
  if (!save(opening, &error))
    log_warning("%s. The change lasts only until the server stops", error.message);
}

static bool read_hours(struct opening_hours **hours, const struct json_document *document,
                       const cJSON *json, struct error *error) {
  *hours = cJSON_IsFalse(json) ? NULL : hours_read(document, json, error);
  return *hours || cJSON_IsFalse(json);
}

bool opening_load(struct opening *opening, const char *state_folder,
                  const struct opening_hours *written, struct error *error) {
  *opening = (struct opening){0};
  if (!path_format(opening->path, error, "%s/hours.json", state_folder))
    return false;
  opening->written = copy_of(written);
  struct json_document document;
  if (!state_file_read(opening->path, OPENING_VERSION, &document))
    return true;
  const cJSON *hours = json_get(document.root, "hours"), *was = json_get(document.root, "was"),
              *by_hand = json_get(document.root, "by_hand");
  struct error cause;
  if (hours && !read_hours(&opening->edited, &document, hours, &cause)) {
    state_file_set_aside(opening->path, &cause);
  } else {
    if (hours)
      opening->edited_from = was ? cJSON_Duplicate(was, true) : cJSON_CreateFalse();
    opening->by_hand.given = cJSON_IsBool(json_get(by_hand, "open")) && opening_hours(opening);
    opening->by_hand.open = cJSON_IsTrue(json_get(by_hand, "open"));
    opening->by_hand.until = (time_t)CLAMPED(json_number(by_hand, "until", 0), 0, 1e12);
  }
  json_free(&document);
  return true;
}

void opening_free(struct opening *opening) {
  free(opening->written);
  free(opening->edited);
  cJSON_Delete(opening->edited_from);
}

static void note_by_hand(struct opening *opening, bool given, bool open, time_t now) {
  struct hours_verdict verdict = by_the_hours(opening, now);
  opening->by_hand.given = given && open != (verdict.phase != HOURS_CLOSED);
  opening->by_hand.open = open;
  opening->by_hand.until = verdict.until;
}

void opening_set_by_hand(struct opening *opening, bool open, time_t now) {
  note_by_hand(opening, true, open, now);
  save_or_warn(opening);
}

// Here and below, a room that was opened or closed by hand stays so under the new hours.
void opening_take_written(struct opening *opening, const struct opening_hours *written,
                          time_t now) {
  cJSON *json = hours_to_json(written);
  bool same = is_same(opening->written, json);
  cJSON_Delete(json);
  if (same)
    return;
  bool by_hand = opening_at(opening, now).by_hand, was_edited = opening_is_edited(opening);
  free(opening->written);
  opening->written = copy_of(written);
  if (was_edited) {
    log_info("the hours set on the operator's page are dropped, since the file's have changed");
    cJSON_Delete(opening->edited_from);
    opening->edited_from = NULL;
  }
  note_by_hand(opening, by_hand, opening->by_hand.open, now);
  if (was_edited || by_hand)
    save_or_warn(opening);
}

bool opening_edit(struct opening *opening, const cJSON *json, time_t now, struct error *error) {
  struct opening fresh = *opening;
  fresh.edited = NULL;
  if (!cJSON_IsNull(json) &&
      !read_hours(&fresh.edited, &(struct json_document){(cJSON *)json}, json, error))
    return false;
  fresh.edited_from = cJSON_IsNull(json) ? NULL : hours_to_json(opening->written);
  note_by_hand(&fresh, opening_at(opening, now).by_hand, opening->by_hand.open, now);
  bool ok = save(&fresh, error);
  struct opening *dropped = ok ? opening : &fresh;
  free(dropped->edited);
  cJSON_Delete(dropped->edited_from);
  if (ok)
    *opening = fresh;
  return ok;
}
