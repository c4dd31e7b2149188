#include "protocol/support/error.h"

#include "protocol/support/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const struct {
  const char *name;
  int status;
} codes[] = {
#define X(constant, name, status) {name, status},
    ERROR_CODES(X)
#undef X
};

void error_set(struct error *error, enum error_code code, const char *format, ...) {
  char message[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  error->code = code;
  text_copy(error->message, sizeof error->message, message);
  text_make_printable(error->message);
}

void error_locate(struct error *error, const char *format, ...) {
  char place[sizeof error->message];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(place, sizeof place, format, arguments);
  va_end(arguments);
  error_set(error, error->code, "%s: %s", place, error->message);
}

const char *error_code_name(enum error_code code) {
  return codes[code].name;
}

int error_http_status(enum error_code code) {
  return codes[code].status;
}

enum error_code error_code_from_name(const char *name, size_t length) {
  for (size_t code = 0; code < sizeof codes / sizeof codes[0]; code++)
    if (strlen(codes[code].name) == length && !memcmp(codes[code].name, name, length))
      return (enum error_code)code;
  return ERROR_SYSTEM;
}
