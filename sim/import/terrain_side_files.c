// What GIS programs save beside a grid: a world file with its place, a .prj with its units, a .msk
// with its holes, and an .aux.xml with any of those.
#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "protocol/support/text.h"
#include "sim/import/lines.h"
#include "sim/import/terrain_raster.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

enum { SIDE_FILE_LIMIT = 100000, XML_FILE_LIMIT = 50000000 };

// Leaves `text` empty if there is no such file.
static bool read_beside(const char *path, const char *extension, char side[PATH_CAPACITY],
                        struct bytes *text, struct error *error) {
  int stem = (int)(strrchr(path, '.') - path);
  if (!path_format(side, error, "%.*s%s", stem, path, extension))
    return false;
  if (access(side, F_OK)) // older programs write names in capitals
    for (char *c = side + stem; *c; c++)
      *c = (char)toupper((unsigned char)*c);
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
  struct bytes text = {0};
  bool ok = read_beside(path, ".prj", side, &text, error);
  if (ok && text.size && !units_from_text((const char *)text.data, &raster->units))
    log_warning("%s: it is no coordinate system that is known, and is ignored", side);
  bytes_free(&text);
  return ok;
}

static bool read_gdal_notes(const char *name, struct bytes *file, struct raster *raster,
                            struct error *error) {
  text_normalise(file);
  return raster_read_gdal_xml((const char *)file->data, file->size, raster, error) ||
         REFUSE_IN(error, "%s", name);
}

// GIS programs leave these behind unasked, so a bad one does not keep a good grid from opening.
static void read_optional(const char *path, const char *ending, size_t limit, raster_reader *read,
                          struct raster *raster) {
  char side[PATH_CAPACITY];
  struct bytes file = {0};
  struct error error;
  if (path_format(side, &error, "%s%s", path, ending) && !access(side, F_OK) &&
      !(file_read(side, limit, &file, &error) && read(side, &file, raster, &error)))
    log_warning("%s. The terrain is read without it", error.message);
  bytes_free(&file);
}

bool raster_read_side_files(const char *path, struct raster *raster, struct error *error) {
  read_optional(path, ".aux.xml", XML_FILE_LIMIT, read_gdal_notes, raster);
  read_optional(path, ".msk", TERRAIN_FILE_LIMIT, raster_read_mask, raster);
  return read_world(path, raster, error) &&
         (raster->units.cells || read_units(path, raster, error));
}
