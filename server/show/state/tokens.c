#include "server/show/state/tokens.h"

#include "protocol/support/log.h"
#include "protocol/support/text.h"
#include "server/show/state/state_folder.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TOKEN_LENGTH = 22 }; // 132 bits

static void make_token(char token[TOKEN_CAPACITY]) {
  static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  unsigned char random[TOKEN_LENGTH];
  if (getentropy(random, sizeof random))
    abort();
  memset(token, 0, TOKEN_CAPACITY);
  for (size_t i = 0; i < sizeof random; i++)
    token[i] = alphabet[random[i] % 64];
}

static bool set_token(char token[TOKEN_CAPACITY], const char *text) {
  memset(token, 0, TOKEN_CAPACITY);
  bool ok = text[0] && text_copy(token, TOKEN_CAPACITY, text);
  for (; *text; text++)
    ok &= *text > ' ' && *text <= '~';
  return ok;
}

static bool read_stored(struct tokens *tokens, const char *path) {
  struct json_document document;
  if (!state_file_read(path, TOKENS_VERSION, &document))
    return false;
  bool ok = set_token(tokens->guest, json_text(document.root, "guest", "")) &&
            set_token(tokens->operator_token, json_text(document.root, "operator", ""));
  json_free(&document);
  if (!ok) {
    struct error error;
    error_set(&error, ERROR_BAD_FILE, "%s: it lacks a usable guest or operator token", path);
    state_file_set_aside(path, &error);
  }
  return ok;
}

static bool store(const struct tokens *tokens, const char *path, struct error *error) {
  cJSON *json = cJSON_CreateObject();
  cJSON_AddNumberToObject(json, "version", TOKENS_VERSION);
  cJSON_AddStringToObject(json, "guest", tokens->guest);
  cJSON_AddStringToObject(json, "operator", tokens->operator_token);
  bool ok = state_file_write(path, json, error);
  cJSON_Delete(json);
  return ok;
}

static bool override(char token[TOKEN_CAPACITY], const char *variable, struct error *error) {
  const char *text = getenv(variable);
  return !text || !text[0] || set_token(token, text) ||
         REFUSE(error, ERROR_BAD_VALUE, "%s takes up to %d ASCII characters, with no spaces",
                variable, TOKEN_CAPACITY - 1);
}

void token_digest(const char *token, char digest[TOKEN_DIGEST_CAPACITY]) {
  unsigned char hash[SHA256_DIGEST_LENGTH];
  SHA256((const unsigned char *)token, strlen(token), hash);
  for (size_t i = 0; i < sizeof hash; i++)
    snprintf(digest + 2 * i, 3, "%02x", hash[i]);
}

static bool take_digests(struct tokens *tokens) {
  token_digest(tokens->guest, tokens->guest_digest);
  token_digest(tokens->operator_token, tokens->operator_digest);
  char seed[TOKEN_CAPACITY + 8];
  snprintf(seed, sizeof seed, "viewer %s", tokens->operator_token);
  token_digest(seed, tokens->projector);
  tokens->projector[32] = 0;
  token_digest(tokens->projector, tokens->projector_digest);
  tokens->version++;
  return true;
}

bool tokens_load(struct tokens *tokens, const char *state_folder, struct error *error) {
  char path[PATH_CAPACITY];
  if (!path_format(path, error, "%s/tokens.json", state_folder))
    return false;
  if (!read_stored(tokens, path)) {
    make_token(tokens->guest);
    make_token(tokens->operator_token);
    if (!store(tokens, path, error))
      return false;
  }
  return override(tokens->guest, "FIELDCAST_GUEST_TOKEN", error) &&
         override(tokens->operator_token, "FIELDCAST_OPERATOR_TOKEN", error) &&
         take_digests(tokens) &&
         (strcmp(tokens->guest, tokens->operator_token) != 0 ||
          REFUSE(
              error, ERROR_BAD_VALUE,
              "the guest and operator tokens are the same, so every guest would be an operator"));
}

bool tokens_replace_guest(struct tokens *tokens, const char *state_folder, struct error *error) {
  char path[PATH_CAPACITY];
  struct tokens stored = {0}; // the operator's stays as stored, whatever the environment says
  if (!path_format(path, error, "%s/tokens.json", state_folder))
    return false;
  if (!read_stored(&stored, path))
    memcpy(stored.operator_token, tokens->operator_token, TOKEN_CAPACITY);
  make_token(stored.guest);
  if (!store(&stored, path, error))
    return false;
  const char *fixed = getenv("FIELDCAST_GUEST_TOKEN");
  if (fixed && fixed[0])
    log_warning(
        "the new guest token lasts only until the next start, as FIELDCAST_GUEST_TOKEN is set");
  memcpy(tokens->guest, stored.guest, TOKEN_CAPACITY);
  return take_digests(tokens);
}

bool tokens_check(struct tokens *tokens, const char *given, enum role *role, struct error *error) {
  char digest[TOKEN_DIGEST_CAPACITY];
  token_digest(given, digest);
  bool is_guest = !CRYPTO_memcmp(digest, tokens->guest_digest, sizeof digest);
  bool is_operator = !CRYPTO_memcmp(digest, tokens->operator_digest, sizeof digest);
  *role = tokens->viewers_need_one ? ROLE_NONE : ROLE_VIEWER;
  if (is_guest || is_operator) {
    *role = is_operator ? ROLE_OPERATOR : ROLE_GUEST;
    set_token(is_operator ? tokens->operator_token : tokens->guest, given);
    return true;
  }
  if (tokens_is_projectors(tokens, given)) {
    *role = ROLE_VIEWER;
    return true;
  }
  if (!tokens->version) {
    *role = ROLE_NONE;
    return REFUSE(error, ERROR_UNAVAILABLE, "the show has not reached this server yet");
  }
  if (given[0])
    return REFUSE(error, ERROR_UNAUTHORIZED, "this token is not valid; ask for a new link");
  return *role == ROLE_VIEWER ||
         REFUSE(error, ERROR_UNAUTHORIZED, "this show is private, and needs a token");
}

bool tokens_is_projectors(const struct tokens *tokens, const char *given) {
  char digest[TOKEN_DIGEST_CAPACITY];
  token_digest(given, digest);
  return !CRYPTO_memcmp(digest, tokens->projector_digest, sizeof digest);
}
