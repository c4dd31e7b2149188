// cmocka, and what most tests need beside it.
#pragma once

#include "protocol/support/error.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

// Defines a test and adds it to the program's run. An argument to the program picks tests by a
// pattern such as "pulse*".
#define TEST(name)                                            \
  static void name(void **test_state);                        \
  __attribute__((constructor)) static void add_##name(void) { \
    add_test(#name, name);                                    \
  }                                                           \
  static void name(void **test_state __attribute__((unused)))
void add_test(const char *name, CMUnitTestFunction function);

// A test ends alone, and a benchmark with its program.
_Noreturn void end_as_failed(const char *file, int line);
_Noreturn void end_as_skipped(void);

// Ends the test. Unlike cmocka's own, analysers can tell that it does.
_Noreturn void fail_at(const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define require(condition, ...) ((condition) ? (void)0 : fail_at(__FILE__, __LINE__, __VA_ARGS__))

// `call` returns a bool and reports to a `struct error error` in scope.
#define assert_ok(call) require(call, "%s", error.message)
#define assert_refused(call, expected_code, words) \
  (require(!(call), "it was accepted"),            \
   check_error(&error, expected_code, words, __FILE__, __LINE__))
#define assert_between(value, low, high) check_between(value, low, high, #value, __FILE__, __LINE__)
#define assert_near(value, expected, tolerance) \
  assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

void check_error(const struct error *error, enum error_code code, const char *words,
                 const char *file, int line);
void check_between(double value, double low, double high, const char *what, const char *file,
                   int line);

struct path {
  char text[PATH_CAPACITY];
};

// A path in the repository.
struct path source_path(const char *relative);

// A file in the folder of third-party samples, which FIELDCAST_SAMPLES names. Skips the test,
// saying so, when there is none.
struct path sample_path(const char *relative);

// A path in a folder that is removed when the program ends.
struct path scratch_path(const char *name);
struct path scratch_file(const char *name, const void *data, size_t size);
