// The secrets that give a client its role.
#pragma once

#include "protocol/events/role.h"
#include "protocol/support/file.h"

enum { TOKEN_CAPACITY = 256, TOKEN_DIGEST_CAPACITY = 65 };

// Tokens are compared by their SHA-256. An edge starts with only that, and learns each token from
// the first client that gives it.
struct tokens {
  char projector[TOKEN_CAPACITY]; // only watches; it follows from the operator's
  char projector_digest[TOKEN_DIGEST_CAPACITY];
  char guest[TOKEN_CAPACITY], operator_token[TOKEN_CAPACITY];
  char guest_digest[TOKEN_DIGEST_CAPACITY], operator_digest[TOKEN_DIGEST_CAPACITY];
  bool viewers_need_one;
  unsigned version; // rises with each change
};

// Reads them from the state folder, making them at the first start. The environment overrides them.
bool tokens_load(struct tokens *tokens, const char *state_folder, struct error *error);

// Makes a new guest token, and stores it. Call hub_dismiss() afterwards.
bool tokens_replace_guest(struct tokens *tokens, const char *state_folder, struct error *error);

// Always sets `role`. False for a wrong token, and for none ("") where viewers need one. It takes
// the same time however much of a token is right.
bool tokens_check(struct tokens *tokens, const char *given, enum role *role, struct error *error);

bool tokens_is_projectors(const struct tokens *tokens, const char *given);

// SHA-256, in hex.
void token_digest(const char *token, char digest[TOKEN_DIGEST_CAPACITY]);
