#include "protocol/events/event_rows.h"

#include <assert.h>
#include <pthread.h>
#include <string.h>

static struct event_row rows[EVENT_TYPE_COUNT];

static void add_row(enum event_type type, struct event_row row, const char *fields) {
  bool needed = true, in_osc = true;
  for (const char *at = fields; *at; at += strspn(at, " ")) {
    size_t length = strcspn(at, " ");
    needed &= *at != '|';
    in_osc &= *at != ';';
    if (*at != '|' && *at != ';') {
      assert(row.field_count < EVENT_FIELD_LIMIT);
      row.fields[row.field_count++] = event_field_find(at, length);
      row.needed_count += needed;
      row.osc_count += in_osc;
    }
    at += length;
  }
  assert(row.needed_count <= row.osc_count);
  rows[type] = row;
}

static void add_rows(void) {
  enum event_receiver receiver;
#define ADD_ROW(constant, name, role, in_osc, fields, help) \
  add_row(EVENT_##constant, (struct event_row){#name, help, ROLE_##role, receiver, in_osc}, fields);
#define ADD_LIST(its_receiver, list, title) \
  receiver = its_receiver;                  \
  list(ADD_ROW)
  EVENT_RECEIVERS(ADD_LIST)
}

const struct event_row *event_row(enum event_type type) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, add_rows);
  assert(type < EVENT_TYPE_COUNT);
  return &rows[type];
}
