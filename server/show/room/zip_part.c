#include "server/show/room/zip_part.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <zip.h>

enum { PART_COUNT_LIMIT = 4096, MEGABYTE = 1000000, ARCHIVE_MEGABYTES = 2000 };

static zip_t *open_archive(const char *path, struct error *error) {
  struct stat status;
  int code = 0;
  zip_t *archive = NULL;
  if (stat(path, &status))
    error_set(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s", strerror(errno));
  else if (!S_ISREG(status.st_mode))
    error_set(error, ERROR_BAD_FILE, "this is not a regular file");
  else if (status.st_size > (off_t)ARCHIVE_MEGABYTES * MEGABYTE)
    error_set(error, ERROR_TOO_LARGE, "the ZIP archive is too large; the limit is %d MB",
              ARCHIVE_MEGABYTES);
  else if (!(archive = zip_open(path, ZIP_RDONLY, &code)))
    error_set(error, ERROR_BAD_FILE, "%s",
              code == ZIP_ER_OPEN ? "the file cannot be opened"
                                  : "this is no ZIP archive, or it is damaged or cut short");
  return archive;
}

// From the directory alone, so that nothing has been unpacked when one is refused.
static bool check_sizes(zip_t *archive, struct error *error) {
  zip_int64_t count = zip_get_num_entries(archive, 0);
  if (count > PART_COUNT_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "the ZIP archive is too large: it has over %d files",
                  PART_COUNT_LIMIT);
  double total = 0;
  zip_stat_t facts;
  for (zip_int64_t i = 0; i < count; i++)
    total += zip_stat_index(archive, (zip_uint64_t)i, 0, &facts) ? 0 : (double)facts.size;
  return total <= (double)ARCHIVE_MEGABYTES * MEGABYTE ||
         REFUSE(error, ERROR_TOO_LARGE,
                "the ZIP archive is too large: it unpacks to %.0f MB, and the limit is %d MB",
                total / MEGABYTE, ARCHIVE_MEGABYTES);
}

// People zip the folder instead of its files, so a name also matches at the end of a path.
static bool find_part(zip_t *archive, const char *part, zip_stat_t *facts) {
  if (!zip_stat(archive, part, ZIP_FL_NOCASE, facts))
    return true;
  size_t length = strlen(part);
  for (zip_uint64_t i = 0; !zip_stat_index(archive, i, 0, facts); i++) {
    size_t own = strlen(facts->name), at = 0;
    const char *tail = facts->name + (own >= length ? own - length : 0);
    while (tail[at] && (tail[at] == '\\' ? part[at] == '/' : !strncasecmp(tail + at, part + at, 1)))
      at++;
    if (at == length && (tail == facts->name || strchr("/\\", tail[-1])))
      return true;
  }
  return false;
}

static bool unpack(zip_t *archive, const char *part, size_t limit, struct bytes *out,
                   struct error *error) {
  zip_stat_t facts;
  if (!find_part(archive, part, &facts))
    return REFUSE(error, ERROR_BAD_FILE, "the ZIP archive has no \"%.200s\"", part);
  if (facts.size > limit)
    return REFUSE(
        error, ERROR_TOO_LARGE,
        "\"%.200s\" in the ZIP archive is too large: it unpacks to %.1f MB, and the limit "
        "is %zu MB",
        part, (double)facts.size / MEGABYTE, limit / MEGABYTE);
  zip_file_t *file = zip_fopen_index(archive, facts.index, 0);
  if (!file)
    return REFUSE(error, ERROR_BAD_FILE, "\"%.200s\" in the ZIP archive cannot be unpacked: %s",
                  part, zip_strerror(archive));
  uint8_t block[16384];
  zip_int64_t count = -1;
  size_t start = out->size;
  while (out->size - start <= facts.size && (count = zip_fread(file, block, sizeof block)) > 0)
    bytes_append(out, block, (size_t)count);
  zip_fclose(file);
  return (count == 0 && out->size - start == facts.size) ||
         REFUSE(error, ERROR_BAD_FILE, "\"%.200s\" in the ZIP archive is damaged", part);
}

bool zip_part_read(const char *path, const char *part, size_t limit, struct bytes *out,
                   struct error *error) {
  zip_t *archive = open_archive(path, error);
  bool ok = archive && check_sizes(archive, error) && unpack(archive, part, limit, out, error);
  if (archive)
    zip_discard(archive);
  return ok || REFUSE_IN(error, "%s", path);
}
