// The numbers that projectors' pages show, and the projector that each has been placed as. Those
// that are placed are kept in the state folder's numbers.json. A page is known by its key alone,
// since an address may pass to a stranger.
#pragma once

#include "server/show/state/tokens.h"

enum { PLACED_NUMBER_LIMIT = 512, RECENT_NUMBER_COUNT = 256 };

// Zero gives out no numbers.
struct numbers {
  char path[PATH_CAPACITY];
  cJSON *placed; // of {number, projector, key}, oldest first
  uint32_t last;
  bool has_news; // `placed` has changed since operators were told of it
  // So that a page which loads again keeps its number.
  struct recent_number {
    uint32_t number;
    char key_digest[TOKEN_DIGEST_CAPACITY];
  } recent[RECENT_NUMBER_COUNT];
  size_t recent_count;
};

bool numbers_load(struct numbers *numbers, const char *state_folder, struct error *error);
void numbers_free(struct numbers *numbers);

// The key's own number, or else one that nobody has had since the server started.
uint32_t numbers_give(struct numbers *numbers, const char *key_digest);

// Both give NULL for a number that is not placed, and text that lasts until the next change.
const char *numbers_projector(const struct numbers *numbers, uint32_t number);
const char *numbers_key(const struct numbers *numbers, uint32_t number);

// With a `projector` of "", takes the number away from its own. Another number that the projector
// had gets the place that this one leaves, if any. Nothing changes unless the file can be written.
bool numbers_place(struct numbers *numbers, uint32_t number, const char *key_digest,
                   const char *projector, struct error *error);

// Takes all numbers from their projectors.
bool numbers_clear(struct numbers *numbers, struct error *error);
