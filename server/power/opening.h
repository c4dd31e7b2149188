// Whether the room is open: by the hours of its files, by those set on the operator's page, or by
// hand. What operators have done is kept in the state folder. It has no clock of its own.
#pragma once

#include "protocol/support/file.h"
#include "server/show/room/hours.h"

struct opening {
  char path[PATH_CAPACITY];
  struct opening_hours *written; // in the show's files, or NULL
  struct opening_hours *edited;  // by an operator, or NULL for no hours at all
  cJSON *edited_from;            // what was written when that was done, or NULL if it never was
  struct {
    bool given, open;
    time_t until; // the change in the hours that ends it, or 0
  } by_hand;
};

struct opening_state {
  struct hours_verdict verdict; // with what was done by hand
  bool by_hand;
};

// `written` may be NULL, and is copied.
bool opening_load(struct opening *opening, const char *state_folder,
                  const struct opening_hours *written, struct error *error);
void opening_free(struct opening *opening);

// Those that count, or NULL. With none, the room is open unless it is closed by hand.
const struct opening_hours *opening_hours(const struct opening *opening);
bool opening_is_edited(const struct opening *opening);

struct opening_state opening_at(const struct opening *opening, time_t now);

// After the files have been read again. Hours that have changed there overrule the operator's.
void opening_take_written(struct opening *opening, const struct opening_hours *written, time_t now);

// Takes hours, false for none, or null for those of the files. Nothing changes on failure.
bool opening_edit(struct opening *opening, const cJSON *json, time_t now, struct error *error);

// Until the hours next change. Asking for what they say anyway goes back to them.
void opening_set_by_hand(struct opening *opening, bool open, time_t now);
