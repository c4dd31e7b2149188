#include "protocol/support/json_scan.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

struct scanner {
  char *at, *end;
  uint32_t line;
  struct json_document *document;
  struct error *error;
};

static bool expected(struct scanner *s, const char *what) {
  if (s->at == s->end)
    return REFUSE(s->error, ERROR_BAD_JSON, "expected %s, but the text ends", what);
  char found[20];
  text_copy(found, sizeof found, *s->at ? s->at : "\\0");
  found[strcspn(found, "\r\n")] = 0;
  bool curly = !strncmp(found, "\u201c", 3) || !strncmp(found, "\u201d", 3) || *found == '\'';
  return REFUSE(s->error, ERROR_BAD_JSON, "expected %s, found %s%s", what, found,
                curly ? " (JSON takes only straight double quotes)" : "");
}

static void blank(struct scanner *s, size_t count) {
  for (; count; count--) {
    s->line += *s->at == '\n';
    *s->at++ = ' ';
  }
}

static bool skip_space(struct scanner *s) {
  for (;;) {
    blank(s, strspn(s->at, " \t\r\n"));
    if (!strncmp(s->at, "\u00a0", 2)) { // comes with text pasted from a web page
      blank(s, 2);
    } else if (!strncmp(s->at, "//", 2)) {
      blank(s, strcspn(s->at, "\n"));
    } else if (!strncmp(s->at, "/*", 2)) {
      const char *close = strstr(s->at + 2, "*/");
      if (!close)
        return REFUSE(s->error, ERROR_BAD_JSON, "this comment is never closed");
      blank(s, (size_t)(close + 2 - s->at));
    } else {
      return true;
    }
  }
}

static long escaped_unit(const char *at) {
  char digits[5] = {0};
  if (at[0] != '\\' || at[1] != 'u' || strnlen(at + 2, 4) < 4)
    return -1;
  memcpy(digits, at + 2, 4);
  return strspn(digits, DIGITS "abcdefABCDEF") == 4 ? strtol(digits, NULL, 16) : -1;
}

static size_t escape_length(const char *at) {
  if (at[1] && strchr("\"\\/bfnrt", at[1]))
    return 2;
  long unit = escaped_unit(at);
  if (unit >> 10 == 0xd800 >> 10)
    return escaped_unit(at + 6) >> 10 == 0xdc00 >> 10 ? 12 : 0;
  return unit > 0 && unit >> 10 != 0xdc00 >> 10 ? 6 : 0;
}

static bool scan_string(struct scanner *s) {
  for (s->at++; *s->at != '"';) {
    if ((unsigned char)*s->at < 0x20)
      return REFUSE(s->error, ERROR_BAD_JSON,
                    "a closing quote is missing, or the text holds a control character");
    bool escape = *s->at == '\\';
    size_t length = escape ? escape_length(s->at)
                           : text_character_length((uint8_t *)s->at, (size_t)(s->end - s->at));
    if (!length)
      return REFUSE(s->error, ERROR_BAD_JSON, "%s",
                    escape ? "bad escape after a backslash; in a path, write / or \\\\"
                           : "this text is not UTF-8; save it as UTF-8");
    s->at += length;
  }
  s->at++;
  return true;
}

static bool scan_number(struct scanner *s) {
  enum { LONGEST = 60 }; // cJSON reads no more
  char *stop;
  double value = strtod(s->at, &stop);
  size_t length = (size_t)(stop - s->at);
  if (!length || length != strspn(s->at, DIGITS "+-.eE"))
    return expected(s, "a number");
  if (!isfinite(value) || length > LONGEST)
    return REFUSE(s->error, ERROR_BAD_VALUE, "the number %.*s is too large or too long",
                  (int)SMALLER(length, 24), s->at);
  s->at = stop;
  return true;
}

static bool scan_value(struct scanner *s, int depth);

static bool scan_key(struct scanner *s) {
  if (*s->at != '"')
    return expected(s, "a key in double quotes");
  if (!scan_string(s) || !skip_space(s))
    return false;
  if (*s->at != ':')
    return expected(s, "':' after the key");
  s->at++;
  return skip_space(s);
}

static bool scan_members(struct scanner *s, int depth) {
  if (depth >= JSON_DEPTH_LIMIT)
    return REFUSE(s->error, ERROR_TOO_LARGE, "nested more than %d deep", JSON_DEPTH_LIMIT);
  bool object = *s->at++ == '{';
  char close = object ? '}' : ']';
  if (!skip_space(s))
    return false;
  while (*s->at != close) {
    if ((object && !scan_key(s)) || !scan_value(s, depth + 1) || !skip_space(s))
      return false;
    if (*s->at == close)
      break;
    if (*s->at != ',')
      return expected(s, object ? "',' or '}'" : "',' or ']'");
    char *comma = s->at++;
    if (!skip_space(s))
      return false;
    if (*s->at == close)
      *comma = ' ';
  }
  s->at++;
  return true;
}

static bool scan_value(struct scanner *s, int depth) {
  struct json_document *d = s->document;
  d->lines = reserve(d->lines, &d->line_capacity, d->line_count + 1, sizeof *d->lines);
  d->lines[d->line_count++] = s->line;
  if (*s->at == '{' || *s->at == '[')
    return scan_members(s, depth);
  if (*s->at == '"')
    return scan_string(s);
  if (*s->at && strchr("-" DIGITS, *s->at))
    return scan_number(s);
  static const char *const words[] = {"true", "false", "null"};
  for (size_t i = 0; i < COUNT_OF(words); i++) {
    if (!strncmp(s->at, words[i], strlen(words[i]))) {
      s->at += strlen(words[i]);
      return true;
    }
  }
  return expected(s, "a value");
}

bool json_scan(struct json_document *document, char *text, size_t size, uint32_t *line,
               struct error *error) {
  struct scanner s = {text, text + size, 1, document, error};
  bool ok = skip_space(&s) && scan_value(&s, 0) && skip_space(&s) &&
            (s.at == s.end || expected(&s, "nothing after the value"));
  *line = s.line;
  return ok;
}
