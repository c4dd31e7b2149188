#include "protocol/support/progress.h"

#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/text.h"

#include <stdarg.h>
#include <stdio.h>

void progress_report(struct progress *progress, const char *format, ...) {
  if (!progress)
    return;
  double now = clock_seconds();
  if (progress->started == 0)
    progress->started = now;
  if (now - progress->started < 0.5 || now - progress->last_shown < 1)
    return;
  progress->last_shown = now;

  char text[256];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  text_make_printable(text);
  log_info("%s (%.0f s)", text, now - progress->started);
  if (progress->listener)
    progress->listener(progress->context, text);
}

bool progress_cancelled(const struct progress *progress) {
  return progress && progress->cancelled;
}
