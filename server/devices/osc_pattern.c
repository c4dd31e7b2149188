#include "server/devices/osc_pattern.h"

#include <assert.h>
#include <string.h>

bool osc_is_pattern(const char *address) {
  return strpbrk(address, "*?[{") || strstr(address, "//");
}

// 0 for a bracket that is not closed within its part of the address.
static size_t token_length(const char *token) {
  if (*token != '[' && *token != '{')
    return token[0] == '/' && token[1] == '/' ? strspn(token, "/") : 1;
  size_t length = strcspn(token, *token == '[' ? "]/" : "}/");
  return token[length] && token[length] != '/' ? length + 1 : 0;
}

bool osc_pattern_check(const char *pattern, struct error *error) {
  if (strlen(pattern) >= OSC_ADDRESS_CAPACITY)
    return REFUSE(error, ERROR_TOO_LARGE, "a pattern may be at most %d bytes long",
                  OSC_ADDRESS_CAPACITY - 1);
  for (const char *at = pattern; *at; at += token_length(at))
    if (!token_length(at))
      return REFUSE(error, ERROR_BAD_VALUE, "the %c at byte %td is not closed", *at,
                    at - pattern + 1);
  return true;
}

// `list` follows the [.
static bool is_listed(const char *list, char character) {
  bool negated = *list == '!', found = false;
  for (const unsigned char *at = (const unsigned char *)list + negated; *at != ']';) {
    bool is_range = at[1] == '-' && at[2] != ']';
    found |= (unsigned char)character >= at[0] && (unsigned char)character <= at[is_range ? 2 : 0];
    at += is_range ? 3 : 1;
  }
  return found != negated;
}

// Marks in `ends` each length of `text` that a token other than `*` and `//` can take.
static void take_token(const char *token, const char *text, bool *ends) {
  if (*token == '{') {
    for (const char *word = token; *word != '}';) {
      size_t length = strcspn(++word, ",}");
      if (!strncmp(word, text, length))
        ends[length] = true;
      word += length;
    }
  } else if (*token == '?' || *token == '[') {
    if (*text && *text != '/' && (*token == '?' || is_listed(token + 1, *text)))
      ends[1] = true;
  } else if (*token == *text) {
    ends[1] = true;
  }
}

// Follows every place in the address that the pattern so far can reach, all at once.
bool osc_pattern_matches(const char *pattern, const char *address) {
  size_t size = strlen(address);
  if (size >= OSC_ADDRESS_CAPACITY)
    return false;
  bool reached[OSC_ADDRESS_CAPACITY] = {true};
  for (size_t length; *pattern && memchr(reached, true, size + 1); pattern += length) {
    length = token_length(pattern);
    assert(length);
    bool next[OSC_ADDRESS_CAPACITY] = {false}, spanning = false;
    for (size_t i = 0; i <= size; i++) {
      if (*pattern == '*') {
        next[i] = spanning |= reached[i];
        spanning &= address[i] != '/';
      } else if (*pattern == '/' && length > 1) { // from one slash to the same or any later one
        spanning |= reached[i] && address[i] == '/';
        if (spanning && address[i] == '/')
          next[i + 1] = true;
      } else if (reached[i]) {
        take_token(pattern, address + i, next + i);
      }
    }
    memcpy(reached, next, size + 1);
  }
  return reached[size];
}
