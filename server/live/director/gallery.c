#include "server/live/director/gallery.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

// So many at once, and as many again in each such time: from one guest, and from all together.
enum { GUEST_BURST = 5, GUEST_SECONDS = 15, CROWD_BURST = 60, CROWD_SECONDS = 15 };

void gallery_init(struct gallery *gallery) {
  *gallery = (struct gallery){.limit = GALLERY_USUAL_LIMIT, .version = 1};
}

void gallery_copy(struct gallery *copy, const struct gallery *gallery) {
  *copy = *gallery;
  for (int i = 0; i < copy->count; i++)
    shared_retain(copy->exhibits[i].sketch);
}

static void drop(struct gallery *gallery, const struct exhibit *exhibit) {
  shared_release(exhibit->sketch);
  gallery->exhibits[exhibit - gallery->exhibits] = gallery->exhibits[gallery->count - 1];
  gallery->count--;
  gallery->version++;
}

void gallery_clear(struct gallery *gallery) {
  while (gallery->count)
    drop(gallery, gallery->exhibits);
}

struct exhibit *gallery_find(const struct gallery *gallery, double id) {
  for (int i = 0; i < gallery->count; i++)
    if (gallery->exhibits[i].id == id)
      return (struct exhibit *)&gallery->exhibits[i];
  return NULL;
}

static int compare_ages(const void *left, const void *right) {
  const struct exhibit *a = *(const struct exhibit **)left, *b = *(const struct exhibit **)right;
  return a->turn != b->turn ? (a->turn > b->turn) - (a->turn < b->turn)
                            : (a->id > b->id) - (a->id < b->id);
}

int gallery_list(const struct gallery *gallery, bool shown,
                 const struct exhibit *list[SKETCH_LIMIT + 1]) {
  int count = 0;
  for (int i = 0; i < gallery->count; i++)
    if ((gallery->exhibits[i].turn > 0) == shown)
      list[count++] = &gallery->exhibits[i];
  assert(count <= SKETCH_LIMIT + 1);
  qsort(list, (size_t)count, sizeof(void *), compare_ages);
  return count;
}

static void keep_to_limits(struct gallery *gallery) {
  const struct exhibit *list[SKETCH_LIMIT + 1];
  while (gallery_list(gallery, true, list) > gallery->limit) {
    gallery->retired[gallery->retired_count++ % SKETCH_LIMIT] = list[0]->id;
    drop(gallery, list[0]);
  }
  while (gallery_list(gallery, false, list) > GALLERY_WAITING_LIMIT)
    drop(gallery, list[0]);
  gallery->version++;
}

void gallery_add(struct gallery *gallery, struct exhibit exhibit) {
  assert(exhibit.id && !gallery_find(gallery, exhibit.id));
  gallery->exhibits[gallery->count++] = exhibit;
  gallery->last_id = LARGER(gallery->last_id, exhibit.id);
  gallery->last_turn = LARGER(gallery->last_turn, exhibit.turn);
  keep_to_limits(gallery);
}

// A sender who is not known takes the place of the one who has been quiet for longest.
static struct allowance *allowance_of(struct gallery *gallery, uint32_t sender) {
  struct sender_allowance *quietest = gallery->senders;
  for (struct sender_allowance *known = quietest; known < gallery->senders + GALLERY_SENDER_COUNT;
       known++) {
    if (known->sender == sender)
      return &known->allowance;
    quietest = known->allowance.at < quietest->allowance.at ? known : quietest;
  }
  *quietest = (struct sender_allowance){sender};
  return &quietest->allowance;
}

// An allowance holds one second's worth, so its clock is slowed. It lets the last one in on
// credit, so it is made a little smaller.
static bool spend(struct allowance *allowance, double burst, double seconds, double now) {
  return allowance_spend(allowance, 1, burst - 0.5, now / seconds * burst / (burst - 0.5));
}

static bool has_space(struct gallery *gallery, const struct event *event, double now,
                      struct error *error) {
  const struct exhibit *list[SKETCH_LIMIT + 1];
  if (gallery->needs_approval && gallery_list(gallery, false, list) == GALLERY_WAITING_LIMIT)
    return REFUSE(error, ERROR_BUSY, "%d sketches are waiting for the operator; send yours later",
                  GALLERY_WAITING_LIMIT);
  return event->role == ROLE_OPERATOR ||
         (spend(allowance_of(gallery, event->sender), GUEST_BURST, GUEST_SECONDS, now) &&
          spend(&gallery->of_all_guests, CROWD_BURST, CROWD_SECONDS, now)) ||
         REFUSE(error, ERROR_BUSY, "sketches are coming too fast; send this one in a few seconds");
}

bool gallery_submit(struct gallery *gallery, const struct event *event, double now,
                    uint64_t new_until, struct error *error) {
  struct sketch *sketch = sketch_read(event, error);
  if (!sketch || !has_space(gallery, event, now, error)) {
    shared_release(sketch);
    return false;
  }
  uint32_t turn = gallery->needs_approval ? 0 : gallery->last_turn + 1;
  gallery_add(gallery, (struct exhibit){sketch, gallery->last_id + 1, turn, new_until});
  return true;
}

static bool refuse_id(double id, struct error *error) {
  return REFUSE(error, ERROR_UNKNOWN_NAME, "there is no sketch %.10g; it may have left", id);
}

bool gallery_approve(struct gallery *gallery, double id, uint64_t new_until, struct error *error) {
  struct exhibit *exhibit = gallery_find(gallery, id);
  if (exhibit && !exhibit->turn) {
    exhibit->turn = ++gallery->last_turn;
    exhibit->new_until = new_until;
    keep_to_limits(gallery);
  }
  return exhibit || refuse_id(id, error);
}

bool gallery_remove(struct gallery *gallery, double id, struct error *error) {
  const struct exhibit *exhibit = gallery_find(gallery, id);
  if (exhibit)
    drop(gallery, exhibit);
  return exhibit || refuse_id(id, error);
}

void gallery_set_rules(struct gallery *gallery, bool needs_approval, int limit) {
  assert(limit >= 1 && limit <= SKETCH_LIMIT);
  gallery->needs_approval = needs_approval;
  gallery->limit = limit;
  keep_to_limits(gallery);
}

void gallery_call_roll(const struct gallery *gallery, uint64_t tick, struct sketch_roll *roll) {
  const struct exhibit *list[SKETCH_LIMIT + 1];
  roll->count = gallery_list(gallery, true, list);
  for (int i = 0; i < roll->count; i++)
    roll->entries[i] =
        (struct sketch_entry){list[i]->id, tick < list[i]->new_until, list[i]->sketch->faces_left};
  memcpy(roll->retired, gallery->retired, sizeof roll->retired);
}

cJSON *gallery_describe(const struct gallery *gallery) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddBoolToObject(json, "approval", gallery->needs_approval);
  cJSON_AddNumberToObject(json, "limit", gallery->limit);
  for (int shown = 1; shown >= 0; shown--) {
    const struct exhibit *list[SKETCH_LIMIT + 1];
    cJSON *ids = cJSON_AddArrayToObject(json, shown ? "shown" : "waiting");
    for (int i = 0, count = gallery_list(gallery, shown, list); i < count; i++)
      cJSON_AddItemToArray(ids, cJSON_CreateNumber(list[i]->id));
  }
  return json;
}
