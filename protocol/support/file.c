#include "protocol/support/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool refuse_with_errno(struct error *error, const char *path, const char *action) {
  return REFUSE(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s: cannot %s: %s", path,
                action, strerror(errno));
}

static bool read_open_file(int file, const char *path, size_t limit, struct bytes *out,
                           struct error *error) {
  struct stat status;
  if (fstat(file, &status))
    return refuse_with_errno(error, path, "read it");
  if (!S_ISREG(status.st_mode))
    return REFUSE(error, ERROR_BAD_FILE, "%s: this is %s, not a file", path,
                  S_ISDIR(status.st_mode) ? "a folder" : "a device or a pipe");
  size_t left = (size_t)status.st_size;
  if (left > limit)
    return REFUSE(error, ERROR_TOO_LARGE, "%s: its %.1f MB are over the limit of %.1f MB", path,
                  (double)left / 1e6, (double)limit / 1e6);
  uint8_t *at = bytes_extend(out, left);
  for (ssize_t count; left && (count = read(file, at, left)) != 0;) {
    if (count < 0 && errno != EINTR)
      return refuse_with_errno(error, path, "read it");
    at += count > 0 ? count : 0;
    left -= count > 0 ? (size_t)count : 0;
  }
  out->size -= left;
  *at = 0;
  return true;
}

bool file_read(const char *path, size_t limit, struct bytes *out, struct error *error) {
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK); // a pipe would block for ever
  if (file < 0)
    return refuse_with_errno(error, path, "open it");
  bool ok = read_open_file(file, path, limit, out, error);
  close(file);
  return ok;
}

bool file_read_json(const char *path, struct json_document *document, struct error *error) {
  enum { JSON_FILE_LIMIT = 16000000 };
  struct bytes text = {0};
  bool ok = file_read(path, JSON_FILE_LIMIT, &text, error) &&
            json_parse(document, path, text.data, text.size, error);
  bytes_free(&text);
  return ok;
}

static bool write_all(int file, const uint8_t *data, size_t size) {
  while (size) {
    ssize_t count = write(file, data, size);
    if (count < 0 && errno != EINTR)
      return false;
    data += count > 0 ? count : 0;
    size -= count > 0 ? (size_t)count : 0;
  }
  return true;
}

bool file_write(const char *path, const void *data, size_t size, struct error *error) {
  int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  bool ok =
      (file >= 0 && write_all(file, data, size)) || refuse_with_errno(error, path, "write it");
  if (file >= 0)
    close(file);
  return ok;
}

// A rename lasts through a power cut only once its folder has reached the disk too.
static void sync_folder_of(const char *path) {
  char folder[PATH_CAPACITY];
  struct error ignored;
  int file = path_resolve(folder, path, ".", &ignored) ? open(folder, O_RDONLY | O_CLOEXEC) : -1;
  if (file >= 0) {
    fsync(file);
    close(file);
  }
}

bool file_write_atomically(const char *path, const void *data, size_t size, struct error *error) {
  char draft[PATH_CAPACITY];
  // Not mkostemp, whose descriptors ThreadSanitizer takes for those that last had their numbers.
  uint32_t unique;
  if (getentropy(&unique, sizeof unique))
    return refuse_with_errno(error, path, "write it");
  if (!path_format(draft, error, "%s.draft-%08x", path, unique))
    return false;
  int file = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
  if (file < 0)
    return refuse_with_errno(error, path, "write it");
  bool ok = (write_all(file, data, size) && !fsync(file) && !rename(draft, path)) ||
            refuse_with_errno(error, path, "write it");
  close(file);
  if (ok)
    sync_folder_of(path);
  else
    unlink(draft);
  return ok;
}

bool folder_create(const char *path, int mode, struct error *error) {
  char partial[PATH_CAPACITY];
  if (!path_format(partial, error, "%s/", path))
    return false;
  for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = 0;
    if (mkdir(partial, slash[1] ? 0777 : (mode_t)mode) && errno != EEXIST)
      return refuse_with_errno(error, partial, "make this folder");
    *slash = '/';
  }
  return true;
}

bool path_format(char out[PATH_CAPACITY], struct error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  int length = vsnprintf(out, PATH_CAPACITY, format, arguments);
  va_end(arguments);
  return length < PATH_CAPACITY ||
         REFUSE(error, ERROR_TOO_LARGE, "%.80s...: a path may be at most %d bytes long", out,
                PATH_CAPACITY - 1);
}

bool path_resolve(char out[PATH_CAPACITY], const char *beside, const char *path,
                  struct error *error) {
  int folder_length = beside && path[0] != '/' ? (int)(path_name(beside) - beside) : 0;
  return path_format(out, error, "%.*s%s", folder_length, folder_length ? beside : "", path);
}

const char *path_name(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? slash + 1 : path;
}

bool path_has_extension(const char *path, const char *extension) {
  const char *dot = strrchr(path_name(path), '.');
  return dot && !strcasecmp(dot, extension);
}
