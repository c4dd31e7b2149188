#include "server/devices/tuio.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <string.h>

// Some trackers repeat their list every second while nothing moves, so their silence means that
// they are gone. Others say nothing while a finger rests, and only a long wait can tell.
#define REPEATER_SILENCE_SECONDS 3.0
#define SILENCE_SECONDS 60.0
#define HOLD_SECONDS 0.04
// A lower frame number is a late packet only within these. Beyond them the tracker has restarted.
#define LATE_FRAME_LIMIT 100
#define LATE_SECONDS 1.0
enum { REPEATED_FRAME = -1, REPEATS_TO_RELY_ON = 2 };

// In all of them, `set` starts with an id, x and y.
static const char *const addresses[TUIO_PROFILE_COUNT] = {"/tuio/2Dcur", "/tuio/25Dcur",
                                                          "/tuio/2Dblb", "/tuio/25Dblb"};

static struct tuio_tracker *find_tracker(struct tuio *tuio, const char *host) {
  const char *name = strcmp(tuio->named_by, host) ? "" : tuio->named;
  struct tuio_tracker *unused = NULL;
  for (struct tuio_tracker *tracker = tuio->trackers; tracker < tuio->trackers + TUIO_TRACKER_LIMIT;
       tracker++) {
    if (!strcmp(tracker->host, host) && !strcmp(tracker->name, name))
      return tracker;
    unused = unused || tracker->host[0] ? unused : tracker;
  }
  if (unused) {
    text_copy(unused->host, sizeof unused->host, host);
    text_copy(unused->name, sizeof unused->name, name);
  }
  return unused;
}

static struct tuio_cursor *find_cursor(struct tuio_cursor *cursors, int count, double id) {
  for (int i = 0; i < count; i++)
    if (cursors[i].id == id)
      return &cursors[i];
  return NULL;
}

static bool take_alive(struct tuio_profile *profile, const cJSON *id, struct error *error) {
  struct tuio_cursor alive[TUIO_CURSOR_LIMIT];
  int count = 0;
  for (; id; id = id->next) {
    if (!cJSON_IsNumber(id) || count == TUIO_CURSOR_LIMIT)
      return REFUSE(error, ERROR_BAD_VALUE, "alive takes up to %d numbers", TUIO_CURSOR_LIMIT);
    const struct tuio_cursor *known =
        find_cursor(profile->draft, profile->draft_count, id->valuedouble);
    if (!find_cursor(alive, count, id->valuedouble))
      alive[count++] = known ? *known : (struct tuio_cursor){id->valuedouble};
  }
  memcpy(profile->draft, alive, (size_t)count * sizeof *alive);
  profile->draft_count = count;
  return true;
}

// Some trackers send `set` before `alive`, so it may add a cursor.
static bool take_set(struct tuio_profile *profile, const cJSON *id, struct error *error) {
  const cJSON *x = id ? id->next : NULL, *y = x ? x->next : NULL;
  if (!y || !cJSON_IsNumber(id) || !cJSON_IsNumber(x) || !cJSON_IsNumber(y))
    return REFUSE(error, ERROR_BAD_VALUE, "set takes an id, x and y");
  struct tuio_cursor *cursor = find_cursor(profile->draft, profile->draft_count, id->valuedouble);
  if (!cursor && profile->draft_count == TUIO_CURSOR_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "a source may have %d cursors", TUIO_CURSOR_LIMIT);
  cursor = cursor ? cursor : &profile->draft[profile->draft_count++];
  *cursor = (struct tuio_cursor){id->valuedouble, CLAMPED(x->valuedouble, 0, 1),
                                 CLAMPED(y->valuedouble, 0, 1), true};
  return true;
}

// Trackers give a cursor's outline as a blob of the same id, which is no second finger.
static void touch(struct tuio *tuio, struct tuio_tracker *tracker,
                  const struct tuio_profile *profile, struct tuio_cursor *cursor) {
  bool is_double = false;
  for (struct tuio_profile *other = tracker->profiles; other < profile; other++)
    is_double |= find_cursor(other->cursors, other->count, cursor->id) != NULL;
  cursor->is_blob = strstr(addresses[profile - tracker->profiles], "blb") != NULL;
  if (is_double && (cursor->finger.down || cursor->source))
    tuio->lift(tuio->context, cursor);
  else if (!is_double && cursor->placed)
    tuio->touch(tuio->context, tracker, cursor);
  // Nor does it become one if the cursor ends first.
  cursor->placed &= !is_double;
}

static void commit(struct tuio *tuio, struct tuio_tracker *tracker, struct tuio_profile *profile) {
  for (struct tuio_cursor *old = profile->cursors; old < profile->cursors + profile->count; old++)
    if ((old->finger.down || old->source) &&
        !find_cursor(profile->draft, profile->draft_count, old->id))
      tuio->lift(tuio->context, old);
  for (struct tuio_cursor *cursor = profile->draft; cursor < profile->draft + profile->draft_count;
       cursor++) {
    const struct tuio_cursor *old = find_cursor(profile->cursors, profile->count, cursor->id);
    cursor->finger = old ? old->finger : (struct finger){.id = ++tuio->last_id};
    cursor->source = old ? old->source : 0;
    touch(tuio, tracker, profile, cursor);
  }
  memcpy(profile->cursors, profile->draft, sizeof profile->cursors);
  profile->count = profile->draft_count;
}

static bool is_unchanged(const struct tuio_profile *profile) {
  bool same = profile->draft_count == profile->count;
  for (int i = 0; same && i < profile->count; i++)
    same = profile->draft[i].id == profile->cursors[i].id &&
           profile->draft[i].x == profile->cursors[i].x &&
           profile->draft[i].y == profile->cursors[i].y;
  return same;
}

static bool take_frame_number(struct tuio *tuio, struct tuio_tracker *tracker,
                              struct tuio_profile *profile, const cJSON *number,
                              struct error *error) {
  profile->drafting = false;
  tuio->named_by[0] = 0;
  if (!number || !cJSON_IsNumber(number))
    return REFUSE(error, ERROR_BAD_VALUE, "fseq takes a number");
  double frame = number->valuedouble, behind = profile->frame - frame;
  bool repeated = frame == REPEATED_FRAME;
  if (!repeated && behind > 0 && behind <= LATE_FRAME_LIMIT &&
      tracker->heard_at - profile->committed_at < LATE_SECONDS)
    return true;
  bool says_nothing_new = repeated || is_unchanged(profile);
  commit(tuio, tracker, profile);
  // Sources also send an empty repeat as they start, and then count from the beginning.
  profile->frame = !repeated ? frame : profile->count ? profile->frame : 0;
  profile->committed_at = tracker->heard_at;
  profile->repeats =
      profile->count ? SMALLER(profile->repeats + says_nothing_new, REPEATS_TO_RELY_ON) : 0;
  return true;
}

bool tuio_take(struct tuio *tuio, const char *host, const char *address, const cJSON *arguments,
               double now, struct error *error) {
  int index = 0;
  while (index < TUIO_PROFILE_COUNT && strcmp(address, addresses[index]) != 0)
    index++;
  if (index == TUIO_PROFILE_COUNT)
    return !strncmp(address, "/tuio/", 6) ||
           REFUSE(error, ERROR_UNKNOWN_NAME, "%.100s is not a TUIO 1.1 address", address);
  const char *command = cJSON_GetStringValue(arguments->child);
  if (!command)
    return REFUSE(error, ERROR_BAD_VALUE, "a TUIO message starts with source, alive, set or fseq");
  const cJSON *rest = arguments->child->next;
  if (!strcmp(command, "source")) {
    text_copy(tuio->named, sizeof tuio->named, cJSON_IsString(rest) ? rest->valuestring : "");
    text_copy(tuio->named_by, sizeof tuio->named_by, host);
    return true;
  }
  struct tuio_tracker *tracker = find_tracker(tuio, host);
  if (!tracker)
    return REFUSE(error, ERROR_TOO_LARGE, "there are more than %d sources", TUIO_TRACKER_LIMIT);
  tracker->heard_at = now;
  struct tuio_profile *profile = &tracker->profiles[index];
  if (!profile->drafting) {
    memcpy(profile->draft, profile->cursors, sizeof profile->draft);
    profile->draft_count = profile->count;
    profile->drafting = true;
  }
  return !strcmp(command, "alive") ? take_alive(profile, rest, error)
         : !strcmp(command, "set") ? take_set(profile, rest, error)
         : !strcmp(command, "fseq")
             ? take_frame_number(tuio, tracker, profile, rest, error)
             : REFUSE(error, ERROR_UNKNOWN_NAME, "unknown TUIO command \"%.40s\"", command);
}

static bool is_gone(const struct tuio_tracker *tracker, double now) {
  bool may_be_resting = false;
  for (int i = 0; i < TUIO_PROFILE_COUNT; i++)
    may_be_resting |=
        tracker->profiles[i].count && tracker->profiles[i].repeats < REPEATS_TO_RELY_ON;
  return now - tracker->heard_at > (may_be_resting ? SILENCE_SECONDS : REPEATER_SILENCE_SECONDS);
}

static void tend_source(struct tuio *tuio, struct tuio_tracker *tracker, double now) {
  bool gone = is_gone(tracker, now);
  for (struct tuio_profile *profile = tracker->profiles;
       profile < tracker->profiles + TUIO_PROFILE_COUNT; profile++) {
    if (gone) {
      profile->draft_count = 0;
      commit(tuio, tracker, profile);
    }
    for (int i = 0; i < profile->count && now - profile->committed_at > HOLD_SECONDS; i++)
      touch(tuio, tracker, profile, &profile->cursors[i]);
  }
  if (gone)
    memset(tracker, 0, sizeof *tracker);
}

void tuio_tend(struct tuio *tuio, double now) {
  for (int i = 0; i < TUIO_TRACKER_LIMIT; i++)
    if (tuio->trackers[i].host[0])
      tend_source(tuio, &tuio->trackers[i], now);
}
