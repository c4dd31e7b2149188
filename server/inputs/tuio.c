#include "server/inputs/tuio.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <string.h>

// Sources repeat their list every second while nothing moves.
#define SILENCE_SECONDS 1.6
#define HOLD_SECONDS 0.04
#define LATE_FRAME_LIMIT 100

static struct tuio_source *find_source(struct tuio *tuio, const char *host) {
  const char *name = strcmp(tuio->named_by, host) ? "" : tuio->named;
  struct tuio_source *unused = NULL;
  for (struct tuio_source *source = tuio->sources; source < tuio->sources + TUIO_SOURCE_LIMIT;
       source++) {
    if (!strcmp(source->host, host) && !strcmp(source->name, name))
      return source;
    unused = unused || source->host[0] ? unused : source;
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

static bool take_alive(struct tuio_source *source, const cJSON *id, struct error *error) {
  struct tuio_cursor alive[TUIO_CURSOR_LIMIT];
  int count = 0;
  for (; id; id = id->next) {
    if (!cJSON_IsNumber(id) || count == TUIO_CURSOR_LIMIT)
      return REFUSE(error, ERROR_BAD_VALUE, "alive takes up to %d numbers", TUIO_CURSOR_LIMIT);
    const struct tuio_cursor *known =
        find_cursor(source->draft, source->draft_count, id->valuedouble);
    if (!find_cursor(alive, count, id->valuedouble))
      alive[count++] = known ? *known : (struct tuio_cursor){id->valuedouble};
  }
  memcpy(source->draft, alive, (size_t)count * sizeof *alive);
  source->draft_count = count;
  return true;
}

// Some sources send `set` before `alive`, so it may add a cursor.
static bool take_set(struct tuio_source *source, const cJSON *id, struct error *error) {
  const cJSON *x = id ? id->next : NULL, *y = x ? x->next : NULL;
  if (!y || !cJSON_IsNumber(id) || !cJSON_IsNumber(x) || !cJSON_IsNumber(y))
    return REFUSE(error, ERROR_BAD_VALUE, "set takes an id, x and y");
  struct tuio_cursor *cursor = find_cursor(source->draft, source->draft_count, id->valuedouble);
  if (!cursor && source->draft_count == TUIO_CURSOR_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "a source may have %d cursors", TUIO_CURSOR_LIMIT);
  cursor = cursor ? cursor : &source->draft[source->draft_count++];
  *cursor = (struct tuio_cursor){id->valuedouble, CLAMPED(x->valuedouble, 0, 1),
                                 CLAMPED(y->valuedouble, 0, 1), true};
  return true;
}

static void commit(struct tuio *tuio, struct tuio_source *source) {
  for (struct tuio_cursor *old = source->cursors; old < source->cursors + source->count; old++)
    if (old->finger.down && !find_cursor(source->draft, source->draft_count, old->id))
      tuio->lift(tuio->context, old);
  for (struct tuio_cursor *cursor = source->draft; cursor < source->draft + source->draft_count;
       cursor++) {
    const struct tuio_cursor *old = find_cursor(source->cursors, source->count, cursor->id);
    cursor->finger = old ? old->finger : (struct finger){.id = ++tuio->last_id};
    if (cursor->placed)
      tuio->touch(tuio->context, source, cursor);
  }
  memcpy(source->cursors, source->draft, sizeof source->cursors);
  source->count = source->draft_count;
}

static bool take_frame_number(struct tuio *tuio, struct tuio_source *source, const cJSON *number,
                              struct error *error) {
  source->drafting = false;
  tuio->named_by[0] = 0;
  if (!number || !cJSON_IsNumber(number))
    return REFUSE(error, ERROR_BAD_VALUE, "fseq takes a number");
  double frame = number->valuedouble, behind = source->frame - frame;
  if (frame == -1 || behind <= 0 || behind > LATE_FRAME_LIMIT) {
    source->frame = frame == -1 ? source->frame : frame;
    commit(tuio, source);
  }
  return true;
}

bool tuio_take(struct tuio *tuio, const char *host, const cJSON *arguments, double now,
               struct error *error) {
  const char *command = cJSON_GetStringValue(arguments->child);
  if (!command)
    return REFUSE(error, ERROR_BAD_VALUE, "a TUIO message starts with source, alive, set or fseq");
  const cJSON *rest = arguments->child->next;
  if (!strcmp(command, "source")) {
    text_copy(tuio->named, sizeof tuio->named, cJSON_IsString(rest) ? rest->valuestring : "");
    text_copy(tuio->named_by, sizeof tuio->named_by, host);
    return true;
  }
  struct tuio_source *source = find_source(tuio, host);
  if (!source)
    return REFUSE(error, ERROR_TOO_LARGE, "there are more than %d sources", TUIO_SOURCE_LIMIT);
  source->heard_at = now;
  if (!source->drafting) {
    memcpy(source->draft, source->cursors, sizeof source->draft);
    source->draft_count = source->count;
    source->drafting = true;
  }
  return !strcmp(command, "alive") ? take_alive(source, rest, error)
         : !strcmp(command, "set") ? take_set(source, rest, error)
         : !strcmp(command, "fseq")
             ? take_frame_number(tuio, source, rest, error)
             : REFUSE(error, ERROR_UNKNOWN_NAME, "unknown TUIO command \"%.40s\"", command);
}

void tuio_tend(struct tuio *tuio, double now) {
  for (struct tuio_source *source = tuio->sources; source < tuio->sources + TUIO_SOURCE_LIMIT;
       source++) {
    if (source->host[0] && now - source->heard_at > SILENCE_SECONDS) {
      source->draft_count = 0;
      commit(tuio, source);
      memset(source, 0, sizeof *source);
    }
    for (struct tuio_cursor *cursor = source->cursors; cursor < source->cursors + source->count;
         cursor++)
      if (cursor->placed && now - source->heard_at > HOLD_SECONDS)
        tuio->touch(tuio->context, source, cursor);
  }
}
