#include "server/stream/encoding/source.h"

#include "protocol/support/thread.h"

static bool apply(struct source *source, const cJSON *json, enum role role, uint32_t sender,
                  struct error *error) {
  struct event event;
  if (!event_parse(json, role, &event, error))
    return false;
  event.sender = sender;
  return source->apply(source, &event, error);
}

// The server that events are passed on to may be newer, and know more of an operator's.
static bool check(const struct source *source, const cJSON *json, enum role role,
                  bool *only_touches, struct error *error) {
  struct event event;
  bool parsed = event_parse(json, role, &event, error);
  *only_touches &= parsed && event_is_touch(&event);
  return parsed || (source->forward && role == ROLE_OPERATOR && error->code == ERROR_UNKNOWN_EVENT);
}

bool source_submit(struct source *source, const cJSON *events, enum role role, uint32_t sender,
                   struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  assert(!source->apply != !source->forward);
  bool only_touches = true;
  if (!cJSON_IsArray(events))
    return source->apply ? apply(source, events, role, sender, error)
                         : check(source, events, role, &only_touches, error) &&
                               source->forward(source, events, role, sender, only_touches, error);
  int number = 1;
  for (const cJSON *json = events->child; json; json = json->next, number++)
    if (!check(source, json, role, &only_touches, error))
      return REFUSE_IN(error, "event %d of the list (none was applied)", number);
  if (source->forward)
    return !events->child || source->forward(source, events, role, sender, only_touches, error);
  number = 1;
  for (const cJSON *json = events->child; json; json = json->next, number++)
    if (!apply(source, json, role, sender, error))
      return REFUSE_IN(error, "event %d of the list (those before it were applied)", number);
  return true;
}
