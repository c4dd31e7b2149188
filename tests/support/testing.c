#include "tests/support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

void fail_at(const char *file, int line, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  fprintf(stderr, "%s:%d: ", file, line);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
  va_end(arguments);
  end_as_failed(file, line);
}

void check_error(const struct error *error, enum error_code code, const char *words,
                 const char *file, int line) {
  if (error->code != code || !strstr(error->message, words))
    fail_at(file, line, "expected %s with \"%s\", got %s: %s", error_code_name(code), words,
            error_code_name(error->code), error->message);
}

void check_between(double value, double low, double high, const char *what, const char *file,
                   int line) {
  if (!(value >= low && value <= high))
    fail_at(file, line, "%s is %.9g, not from %.9g to %.9g", what, value, low, high);
}

static struct path join(const char *folder, const char *name) {
  struct path path;
  struct error error;
  assert_ok(path_format(path.text, &error, "%s/%s", folder, name));
  return path;
}

struct path source_path(const char *relative) {
  return join(SOURCE_FOLDER, relative);
}

struct path sample_path(const char *relative) {
  const char *folder = getenv("FIELDCAST_SAMPLES");
  if (!folder || access(folder, R_OK)) {
    fprintf(stderr, "skipped: FIELDCAST_SAMPLES names no folder with %s\n", relative);
    end_as_skipped();
  }
  return join(folder, relative);
}

static char scratch_folder[] = "/tmp/fieldcast-test-XXXXXX";

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
  (void)status, (void)kind, (void)walk;
  return remove(path);
}

static void remove_scratch_folder(void) {
  nftw(scratch_folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

struct path scratch_path(const char *name) {
  static bool made;
  if (!made) {
    require(mkdtemp(scratch_folder), "cannot make %s", scratch_folder);
    atexit(remove_scratch_folder);
    made = true;
  }
  return join(scratch_folder, name);
}

struct path scratch_file(const char *name, const void *data, size_t size) {
  struct path path = scratch_path(name);
  struct error error;
  assert_ok(file_write(path.text, data, size, &error));
  return path;
}
