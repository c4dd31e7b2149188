#include "server/state/tokens.h"

#include "protocol/support/text.h"
#include "server/state/state_folder.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { TOKENS_VERSION = 1, TOKEN_LENGTH = 22 }; // 132 bits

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
         (strcmp(tokens->guest, tokens->operator_token) != 0 ||
          REFUSE(
              error, ERROR_BAD_VALUE,
              "the guest and operator tokens are the same, so every guest would be an operator"));
}

static bool same_token(const char a[TOKEN_CAPACITY], const char b[TOKEN_CAPACITY]) {
  volatile char difference = 0;
  for (size_t i = 0; i < TOKEN_CAPACITY; i++)
    difference = (char)(difference | (a[i] ^ b[i]));
  return !difference;
}

bool tokens_check(const struct tokens *tokens, const char *given, enum role *role,
                  struct error *error) {
  char padded[TOKEN_CAPACITY];
  bool usable = set_token(padded, given);
  bool is_guest = same_token(padded, tokens->guest),
       is_operator = same_token(padded, tokens->operator_token);
  *role = tokens->viewers_need_one ? ROLE_NONE : ROLE_VIEWER;
  if (usable && (is_guest || is_operator)) {
    *role = is_operator ? ROLE_OPERATOR : ROLE_GUEST;
    return true;
  }
  if (given[0])
    return REFUSE(error, ERROR_UNAUTHORIZED, "this token is not valid; ask for a new link");
  return *role == ROLE_VIEWER ||
         REFUSE(error, ERROR_UNAUTHORIZED, "this show is private, and needs a token");
}
