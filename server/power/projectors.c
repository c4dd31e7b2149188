#include "server/power/projectors.h"

#include "protocol/support/choices.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/thread.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

// The first that has it.
static const struct linked_projector *find_address(const struct projectors *projectors,
                                                   const struct pjlink_address *address) {
  for (int i = 0; i < projectors->count; i++) {
    const struct linked_projector *one = &projectors->items[i];
    if (one->address.port == address->port && !strcasecmp(one->address.host, address->host))
      return one;
  }
  return NULL;
}

// Opening also opens a shutter that was left closed.
static void tell_kept(struct pjlink_device *device, enum wish kept) {
  pjlink_device_wish_power(device, kept, kept != WISH_NONE);
  pjlink_device_wish_shutter(device, kept == WISH_ON ? WISH_OFF : WISH_NONE);
}

static void replace(struct projectors *projectors, struct projectors fresh) {
  for (int i = 0; i < projectors->count; i++) {
    const struct linked_projector *one = &projectors->items[i];
    if (find_address(projectors, &one->address) == one && !find_address(&fresh, &one->address))
      pjlink_device_stop(one->device);
  }
  free(projectors->items);
  *projectors = fresh;
}

void projectors_take_room(struct projectors *projectors, const struct room *room) {
  ASSERT_THREAD(THREAD_LOOP);
  struct projectors fresh = {allocate((size_t)room->projector_count + 1, sizeof *fresh.items),
                             .kept = projectors->kept};
  for (int i = 0; i < room->projector_count; i++) {
    const struct pjlink_address *address = &room->projectors[i].pjlink;
    if (!address->host[0])
      continue;
    const struct linked_projector *known = find_address(&fresh, address);
    known = known ? known : find_address(projectors, address);
    struct linked_projector *one = &fresh.items[fresh.count++];
    *one = known ? *known : (struct linked_projector){.device = pjlink_device_start(address)};
    one->address = *address;
    memcpy(one->name, room->projectors[i].name, sizeof one->name);
    if (!known && fresh.kept)
      tell_kept(one->device, fresh.kept);
  }
  replace(projectors, fresh);
}

void projectors_stop(struct projectors *projectors) {
  replace(projectors, (struct projectors){0});
}

void projectors_keep(struct projectors *projectors, enum wish wish) {
  projectors->kept = wish;
  for (int i = 0; i < projectors->count; i++)
    tell_kept(projectors->items[i].device, wish);
}

static bool is_meant(const struct linked_projector *one, const char *name) {
  return !name || !strcmp(one->name, name);
}

static bool check_name(const struct projectors *projectors, const char *name, struct error *error) {
  struct choices choices = {.given = name};
  for (int i = 0; i < projectors->count; i++) {
    if (is_meant(&projectors->items[i], name))
      return true;
    choices_add(&choices, projectors->items[i].name);
  }
  return projectors->count ? REFUSE_CHOICE(&choices, "PJLink projector", error)
                           : REFUSE(error, ERROR_UNSUPPORTED,
                                    "no projector of this room has a \"pjlink\" address");
}

bool projectors_switch(struct projectors *projectors, const char *name, bool on,
                       struct error *error) {
  for (int i = 0; i < projectors->count; i++)
    if (is_meant(&projectors->items[i], name))
      pjlink_device_wish_power(projectors->items[i].device, on ? WISH_ON : WISH_OFF,
                               projectors->kept != WISH_NONE);
  return check_name(projectors, name, error);
}

bool projectors_move_shutter(struct projectors *projectors, const char *name, bool closed,
                             struct error *error) {
  for (int i = 0; i < projectors->count; i++)
    if (is_meant(&projectors->items[i], name))
      pjlink_device_wish_shutter(projectors->items[i].device, closed ? WISH_ON : WISH_OFF);
  return check_name(projectors, name, error);
}

static void log_parts(const char *name, const struct pjlink_status *status,
                      enum pjlink_health health) {
  struct bytes parts = {0};
  pjlink_list_parts(status, health, &parts);
  if (parts.size)
    log_warning("projector %s reports %s: %s", name,
                health == HEALTH_ERROR ? "an error" : "a warning", (char *)parts.data);
  bytes_free(&parts);
}

// Nothing that a projector sent is logged, since an echo would hold the password's digest.
static void log_news(const struct linked_projector *was, const struct linked_projector *is) {
  const struct pjlink_status *status = &is->status;
  const struct pjlink_link_words *words = &pjlink_link_words[status->link];
  if (status->link != was->status.link && status->link != LINK_OK)
    log_warning("projector %s at %s: %s. %s", is->name, pjlink_address_text(&is->address).text,
                words->problem, words->advice);
  else if (status->link != was->status.link && was->status.link != LINK_CONNECTING)
    log_info("projector %s answers again", is->name);
  if (status->power != was->status.power && was->status.power && status->power)
    log_info("projector %s is %s", is->name, pjlink_power_names[status->power]);
  if (is->refuses && !was->refuses)
    log_warning("projector %s refuses to be switched, and is asked again", is->name);
  if (memcmp(status->parts, was->status.parts, sizeof status->parts) != 0) {
    log_parts(is->name, status, HEALTH_ERROR);
    log_parts(is->name, status, HEALTH_WARNING);
  }
}

bool projectors_look(struct projectors *projectors) {
  ASSERT_THREAD(THREAD_LOOP);
  bool changed = false;
  for (int i = 0; i < projectors->count; i++) {
    struct linked_projector *one = &projectors->items[i], was = *one;
    struct wishes wishes;
    pjlink_device_look(one->device, &one->status, &wishes);
    one->pending = wish_is_met(wishes.power, one->status.power) ? WISH_NONE : wishes.power;
    one->refuses = wishes.refuses;
    changed |= memcmp(&one->status, &was.status, sizeof was.status) != 0 ||
               one->pending != was.pending || one->refuses != was.refuses;
    log_news(&was, one);
  }
  return changed;
}

static cJSON *describe(const struct linked_projector *one, bool for_operators) {
  const struct pjlink_link_words *words = &pjlink_link_words[one->status.link];
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "name", one->name);
  pjlink_status_describe(&one->status, json);
  json_put(json, "wanted",
           one->pending ? cJSON_CreateString(one->pending == WISH_ON ? "on" : "off")
                        : cJSON_CreateNull());
  cJSON_AddBoolToObject(json, "refuses", one->refuses);
  if (for_operators) {
    cJSON_AddStringToObject(json, "address", pjlink_address_text(&one->address).text);
    cJSON_AddStringToObject(json, "problem", words->problem);
    cJSON_AddStringToObject(json, "advice", words->advice);
  }
  return json;
}

cJSON *projectors_describe(const struct projectors *projectors, bool for_operators) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < projectors->count; i++)
    cJSON_AddItemToArray(list, describe(&projectors->items[i], for_operators));
  return list;
}
