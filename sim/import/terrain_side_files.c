// What GIS programs save beside a grid: a world file with its place, and a .prj with its units.
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/terrain_raster.h"
#include "sim/support/file.h"

#include <string.h>
#include <unistd.h>

enum { SIDE_FILE_LIMIT = 100000 };

// Leaves `text` empty if there is no such file.
static bool read_beside(const char *path, const char *extension, char side[PATH_CAPACITY],
                        struct bytes *text, struct error *error) {
  if (!path_format(side, error, "%.*s%s", (int)(strrchr(path, '.') - path), path, extension))
    return false;
  if (access(side, F_OK))
    return true;
  if (!file_read(side, SIDE_FILE_LIMIT, text, error))
    return false;
  text_normalise(text);
  return true;
}

static bool parse_world(struct lines *lines, struct raster *raster, struct error *error) {
  double terms[6];
  for (int i = 0; i < 6; i++) {
    if (!lines_next(lines))
      return REFUSE_LINE(lines, error, "a world file has six numbers, one to a line");
    if (!lines_number(lines, &terms[i], error))
      return false;
    if ((i == 1 || i == 2) && terms[i] != 0)
      return REFUSE_LINE(lines, error, "the grid is rotated; save it with north up");
  }
  raster_place(raster, terms + 4, (double[]){terms[0], -terms[3]});
  return true;
}

static bool read_world(const char *path, struct raster *raster, struct error *error) {
  const char *extensions[] = {path_has_extension(path, ".png") ? ".pgw" : ".tfw", ".wld"};
  bool ok = true;
  for (int i = 0; ok && !raster->placed && i < 2; i++) {
    char side[PATH_CAPACITY];
    struct bytes text = {0};
    ok = read_beside(path, extensions[i], side, &text, error) &&
         (!text.size ||
          parse_world(&(struct lines){.path = side, .next = (char *)text.data}, raster, error));
    bytes_free(&text);
  }
  return ok;
}

static bool read_units(const char *path, struct raster *raster, struct error *error) {
  char side[PATH_CAPACITY];
  struct bytes file = {0};
  bool ok = read_beside(path, ".prj", side, &file, error);
  const char *text = ok && file.size ? (const char *)file.data : "";
  if (strcasestr(text, "PROJCS") || strcasestr(text, "PROJCRS") || strcasestr(text, "LOCAL_CS"))
    raster->units = UNITS_METRES;
  else if (strcasestr(text, "GEOGC") || strcasestr(text, "GEOGRAPHIC"))
    raster->units = UNITS_DEGREES;
  bytes_free(&file);
  return ok;
}

bool raster_read_side_files(const char *path, struct raster *raster, struct error *error) {
  return read_world(path, raster, error) && (raster->units || read_units(path, raster, error));
}
