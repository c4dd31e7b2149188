// The projectors that the operator has trusted by hand, kept in the state folder's trusted.json.
#pragma once

#include "protocol/support/file.h"

enum { TRUST_LIST_LIMIT = 512 };

// What a projector is known by. Either is enough: the key that its page keeps, or its name at its
// address. A key or an address that is "" matches nothing.
struct projector_identity {
  const char *key_digest, *name, *address;
};

// Zero is empty, and is kept in memory only.
struct trust_list {
  char path[PATH_CAPACITY];
  cJSON *entries; // oldest first
};

bool trust_list_load(struct trust_list *list, const char *state_folder, struct error *error);
void trust_list_free(struct trust_list *list);

bool trust_list_has(const struct trust_list *list, struct projector_identity projector);

// These change nothing unless the file could be written. When the list is full the oldest leaves.
bool trust_list_set(struct trust_list *list, struct projector_identity projector, bool trusted,
                    struct error *error);
bool trust_list_clear(struct trust_list *list, struct error *error);
