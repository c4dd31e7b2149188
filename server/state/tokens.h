// The secrets that give a client its role.
#pragma once

#include "protocol/role.h"
#include "sim/support/file.h"

enum { TOKEN_CAPACITY = 256 };

struct tokens {
  char guest[TOKEN_CAPACITY], operator_token[TOKEN_CAPACITY];
  bool viewers_need_one;
};

// Reads them from the state folder, making them at the first start. The environment overrides them.
bool tokens_load(struct tokens *tokens, const char *state_folder, struct error *error);

// Always sets `role`. False for a wrong token, and for none ("") where viewers need one. It takes
// the same time however much of a token is right.
bool tokens_check(const struct tokens *tokens, const char *given, enum role *role,
                  struct error *error);
