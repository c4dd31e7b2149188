// Errors carry a stable code for programs and a sentence for people.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// Constant, name on the wire, HTTP status.
#define ERROR_CODES(X)                         \
  X(ERROR_NONE, "ok", 200)                     \
  X(ERROR_BAD_JSON, "bad_json", 400)           \
  X(ERROR_BAD_VALUE, "bad_value", 400)         \
  X(ERROR_MISSING_FIELD, "missing_field", 400) \
  X(ERROR_UNKNOWN_EVENT, "unknown_event", 400) \
  X(ERROR_UNKNOWN_NAME, "unknown_name", 400)   \
  X(ERROR_BAD_FILE, "bad_file", 400)           \
  X(ERROR_BAD_FRAME, "bad_frame", 400)         \
  X(ERROR_UNSUPPORTED, "unsupported", 400)     \
  X(ERROR_UNAUTHORIZED, "unauthorized", 401)   \
  X(ERROR_FORBIDDEN, "forbidden", 403)         \
  X(ERROR_LOCKED, "locked", 403)               \
  X(ERROR_NOT_FOUND, "not_found", 404)         \
  X(ERROR_BAD_METHOD, "bad_method", 405)       \
  X(ERROR_TOO_LARGE, "too_large", 413)         \
  X(ERROR_BUSY, "busy", 429)                   \
  X(ERROR_SYSTEM, "system", 500)               \
  X(ERROR_GPU, "gpu", 500)                     \
  X(ERROR_UNAVAILABLE, "unavailable", 503)

enum error_code {
#define X(constant, name, status) constant,
  ERROR_CODES(X)
#undef X
};

struct error {
  enum error_code code;
  char message[1024];
};

void error_set(struct error *error, enum error_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

// Puts "place: " before the message.
void error_locate(struct error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

// For `return REFUSE(error, ERROR_..., "why");`. Macros, so that analysers see the false.
#define REFUSE(...) (error_set(__VA_ARGS__), false)
#define REFUSE_IN(...) (error_locate(__VA_ARGS__), false)

const char *error_code_name(enum error_code code);
int error_http_status(enum error_code code);

// ERROR_SYSTEM for a name that is not known.
enum error_code error_code_from_name(const char *name, size_t length);
