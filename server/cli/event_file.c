#include "server/cli/event_file.h"

#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { EVENT_FILE_LIMIT = 256000000 };

static bool read_event(struct timed_event *timed, cJSON *json, struct error *error) {
  if (!event_parse(json, ROLE_OPERATOR, &timed->event, error))
    return false;
  if (!event_is_touch(&timed->event) && event_receiver(timed->event.type) != TO_DIRECTOR)
    return REFUSE(error, ERROR_UNKNOWN_EVENT, "%s is only for a server that is running",
                  event_name(timed->event.type));
  double tick = json_number(json, "tick", -1);
  if (tick < 0 || tick > 0x1p53 || tick != floor(tick))
    return REFUSE(error, ERROR_MISSING_FIELD, "each event needs a \"tick\": a whole number from 0");
  timed->tick = (uint64_t)tick;
  return true;
}

static bool read_line(struct event_file *file, const char *text, size_t length, uint32_t line,
                      struct error *error) {
  size_t indent = strspn(text, " \t");
  if (indent == length || !strncmp(text + indent, "//", 2))
    return true;
  struct json_document document;
  struct timed_event timed = {.line = line};
  bool ok =
      json_parse(&document, NULL, text, length, error) && read_event(&timed, document.root, error);
  if (ok && !event_is_touch(&timed.event)) {
    timed.json = document.root;
    document.root = NULL;
  }
  json_free(&document);
  if (ok) {
    file->events = reserve(file->events, &file->capacity, file->count + 1, sizeof timed);
    file->events[file->count++] = timed;
  }
  return ok;
}

static int compare_events(const void *left, const void *right) {
  const struct timed_event *a = left, *b = right;
  if (a->tick != b->tick)
    return a->tick < b->tick ? -1 : 1;
  return (a->line > b->line) - (a->line < b->line);
}

bool event_file_read(struct event_file *file, const char *path, struct error *error) {
  *file = (struct event_file){0};
  struct bytes text = {0};
  bool ok = file_read(path, EVENT_FILE_LIMIT, &text, error);
  text_normalise(&text);
  char *end = (char *)text.data + text.size;
  uint32_t line = 1;
  for (char *at = (char *)text.data; ok && at < end; line++) {
    char *newline = memchr(at, '\n', (size_t)(end - at));
    size_t length = (size_t)((newline ? newline : end) - at);
    ok = read_line(file, at, length, line, error) || REFUSE_IN(error, "%s:%u", path, line);
    at += length + 1;
  }
  bytes_free(&text);
  if (file->count)
    qsort(file->events, file->count, sizeof *file->events, compare_events);
  return ok;
}

void event_file_free(struct event_file *file) {
  for (size_t i = 0; i < file->count; i++)
    cJSON_Delete(file->events[i].json);
  free(file->events);
}
