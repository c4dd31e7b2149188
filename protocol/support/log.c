#include "protocol/support/log.h"

#include "protocol/support/text.h"

#include <stdarg.h>
#include <stdio.h>

static void write_line(const char *level, const char *format, va_list arguments) {
  char line[1400];
  vsnprintf(line, sizeof line, format, arguments);
  text_make_printable(line);
  fprintf(stderr, "%s%s\n", level, line);
}

#define DEFINE_LEVEL(function, level)      \
  void function(const char *format, ...) { \
    va_list arguments;                     \
    va_start(arguments, format);           \
    write_line(level, format, arguments);  \
    va_end(arguments);                     \
  }

DEFINE_LEVEL(log_info, "")
DEFINE_LEVEL(log_warning, "warning: ")
DEFINE_LEVEL(log_error, "error: ")
