#include "server/host/pages.h"

#include "protocol/support/embedded.h"
#include "protocol/support/file.h"
#include "protocol/support/memory.h"
#include "server/host/links.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

extern const struct embedded_file embedded_pages[];

struct pages_version pages_version(void) {
  uint64_t hash = 0;
  for (const struct embedded_file *file = embedded_pages; file->path; file++)
    hash = XXH3_64bits_withSeed(file->data, file->size, hash);
  struct pages_version version;
  snprintf(version.text, sizeof version.text, "%016" PRIx64, hash);
  return version;
}

static const char *media_type(const char *path) {
  static const char *const types[][2] = {
      {".html", "text/html; charset=utf-8"},
      {".js", "text/javascript; charset=utf-8"},
      {".css", "text/css; charset=utf-8"},
      {".svg", "image/svg+xml"},
      {".txt", "text/plain; charset=utf-8"},
      {".jpg", "image/jpeg"},
      {".png", "image/png"},
      {".wasm", "application/wasm"},
  };
  for (size_t i = 0; i < COUNT_OF(types); i++)
    if (path_has_extension(path, types[i][0]))
      return types[i][1];
  return "application/octet-stream";
}

bool pages_answer(const char *version, const struct request *request, struct response *response,
                  struct error *error) {
  const char *name = request->path[1] ? request->path + 1 : "viewer";
  if (!strcmp(name, NUMBERED_PAGE))
    name = "projector";
  char path[128], packed_path[sizeof path + 3];
  snprintf(path, sizeof path, "%s%s", name, strchr(name, '.') ? "" : ".html");
  snprintf(packed_path, sizeof packed_path, "%s.gz", path);
  const struct embedded_file *file = embedded_find(embedded_pages, path);
  const struct embedded_file *packed =
      request->accepts_gzip ? embedded_find(embedded_pages, packed_path) : NULL;
  if (!file)
    return REFUSE(error, ERROR_NOT_FOUND, "there is nothing at this path");
  file = packed ? packed : file;
  *response = (struct response){strstr(request->known_version, version) ? 304 : 200,
                                media_type(path),
                                "no-cache",
                                packed ? "gzip" : NULL,
                                version,
                                file->data,
                                file->size};
  return true;
}
