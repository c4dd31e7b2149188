#include "server/show/room/mpcdi.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "server/show/room/screen.h"
#include "server/show/room/turning.h"
#include "server/show/room/xml_tree.h"
#include "server/show/room/zip_part.h"
#include "sim/import/lines.h"

#include <stdio.h>
#include <string.h>

enum { DESCRIPTION_LIMIT = 4000000 };
// A frustum says nothing of where the screen is, so it is put this many metres from the eye.
#define SCREEN_DISTANCE 10.0

struct reading {
  struct room *room;
  const char *path;
  bool is_package;
  char name[PATH_CAPACITY + 16]; // of the XML, for errors
  const struct xml_element *root;
  struct error *error;
};

static void locate(const struct reading *reading, const struct xml_element *element) {
  text_make_printable(reading->error->message);
  error_locate(reading->error, "%s:%lu", reading->name, element->line);
}
#define REFUSE_ELEMENT(reading, element, ...) \
  (error_set((reading)->error, __VA_ARGS__), locate(reading, element), false)

bool is_mpcdi_file(const char *path) {
  return path_has_extension(path, ".mpcdi") || path_has_extension(path, ".xml");
}

// With no text, the value stays.
static bool to_number(const struct reading *reading, const struct xml_element *element,
                      const char *name, const char *text, double *value) {
  char word[64];
  return !text ||
         (text_copy(word, sizeof word, text) && word_to_number(word, value) &&
          fabs(*value) <= 1e7) ||
         REFUSE_ELEMENT(reading, element, ERROR_BAD_VALUE, "%s: expected a number, got \"%.40s\"",
                        name, text);
}

// Those that are left out stay as they are, unless they are required. `names` ends with NULL.
static bool read_numbers(const struct reading *reading, const struct xml_element *parent,
                         const char *const *names, bool required, double *values) {
  for (; *names; names++, values++) {
    const struct xml_element *child = xml_child(parent, *names);
    if (!child && required)
      return REFUSE_ELEMENT(reading, parent, ERROR_MISSING_FIELD, "<%s> is missing", *names);
    if (!to_number(reading, child, *names, xml_text(child), values))
      return false;
  }
  return true;
}

static bool read_unit(const struct reading *reading, const struct xml_element *files,
                      double *metres) {
  static const struct {
    const char *name;
    double metres;
  } units[] = {{"mm", 0.001},  {"cm", 0.01},   {"dm", 0.1},    {"m", 1},  {"in", 0.0254},
               {"ft", 0.3048}, {"yd", 0.9144}, {"unknown", 1}, {"2d", 1}, {"", 1}};
  const struct xml_element *unit = xml_child(xml_child(files, "geometryWarpFile"), "geometricUnit");
  for (size_t i = 0; i < COUNT_OF(units); i++) {
    *metres = units[i].metres;
    if (!strcasecmp(unit ? xml_text(unit) : "", units[i].name))
      return true;
  }
  return REFUSE_ELEMENT(reading, unit, ERROR_BAD_VALUE,
                        "the unit \"%.40s\" is not one of mm, cm, dm, m, in, ft and yd",
                        xml_text(unit));
}

// The frame's three axes point to the right, down and ahead, in the position's own coordinates.
static bool read_position(const struct reading *reading, const struct xml_element *frame,
                          double metres, double position[3]) {
  static const char *const names[] = {"posx", "posy", "posz",  "pitchx", "pitchy", "pitchz", "yawx",
                                      "yawy", "yawz", "rollx", "rolly",  "rollz",  NULL};
  double given[4][3] = {{0}, {1, 0, 0}, {0, -1, 0}, {0, 0, -1}}, values[12];
  memcpy(values, given, sizeof given);
  if (!read_numbers(reading, frame, names, false, values))
    return false;
  memcpy(given, values, sizeof given);
  for (int i = 0; i < 3; i++) {
    const double *axis = given[i + 1];
    double length = hypot(axis[0], hypot(axis[1], axis[2]));
    if (length < 1e-6)
      return REFUSE_ELEMENT(reading, frame, ERROR_BAD_VALUE, "an axis of the frame has no length");
    double along = axis[0] * given[0][0] + axis[1] * given[0][1] + axis[2] * given[0][2];
    position[i] = (i ? -metres : metres) * along / length + 0.0;
    if (fabs(position[i]) > ROOM_EXTENT_LIMIT)
      return REFUSE_ELEMENT(
          reading, frame, ERROR_BAD_VALUE,
          "the position is over %g metres from the origin; is it in another unit?",
          ROOM_EXTENT_LIMIT);
  }
  return true;
}

// Leaves the screen one metre from the projector's position.
static bool read_frustum(const struct reading *reading, const struct xml_element *region,
                         const struct xml_element *files, struct projector *projector) {
  static const char *const sides[] = {"leftAngle", "rightAngle", "downAngle", "upAngle", NULL};
  const struct xml_element *frustum = xml_child(region, "frustum");
  double angles[4], turns[3] = {0}, metres;
  if (!read_numbers(reading, frustum, sides, true, angles) ||
      !read_numbers(reading, frustum, (const char *[]){"yaw", "pitch", "roll", NULL}, false,
                    turns) ||
      !read_unit(reading, files, &metres) ||
      !read_position(reading, xml_child(region, "coordinateFrame"), metres, projector->viewpoint))
    return false;
  for (int i = 0; i < 4; i++)
    if (fabs(angles[i]) >= 90 || (i % 2 && angles[i] <= angles[i - 1]))
      return REFUSE_ELEMENT(
          reading, frustum, ERROR_BAD_VALUE,
          "<%s> must be less than <%s>, and both within ±90°; they are %g° and %g°", sides[i & 2],
          sides[i | 1], angles[i & 2], angles[i | 1]);
  for (int corner = 0; corner < 3; corner++) {
    double *point = projector->screen.corners[corner];
    point[0] = tan(angles[corner == 1] * RADIANS);
    point[1] = tan(angles[2 + (corner == 2)] * RADIANS);
    point[2] = -1;
    turn_about(point, 2, -turns[2]);
    turn_about(point, 0, turns[1]);
    turn_about(point, 1, -turns[0]);
  }
  projector->is_fixed = true;
  return true;
}

// A region of the 2d profile is a part of one flat picture, which is put on the front wall.
static bool read_flat_region(const struct reading *reading, const struct xml_element *region,
                             struct projector *projector) {
  static const char *const names[] = {"x", "y", "xSize", "ySize"};
  double area[4] = {0, 0, 1, 1};
  for (int i = 0; i < 4; i++)
    if (!to_number(reading, region, names[i], xml_attribute(region, names[i]), &area[i]))
      return false;
  if (fmin(area[2], area[3]) <= 0 || fmax(area[2], area[3]) > 2)
    return REFUSE_ELEMENT(reading, region, ERROR_BAD_VALUE,
                          "a region's size is a share of its buffer, not %g × %g", area[2],
                          area[3]);
  projector->wall = WALL_FRONT;
  projector->side = room_side_named(reading->room, WALL_FRONT);
  struct screen wall = room_wall(reading->room, WALL_FRONT);
  projector->screen = screen_part(&wall, (double[]){area[0], area[0] + area[2]},
                                  (double[]){1 - area[1] - area[3], 1 - area[1]});
  return screen_check(&projector->screen, reading->error) || (locate(reading, region), false);
}

static bool read_file(const struct reading *reading, const struct xml_element *file,
                      enum room_file kind, struct projector *projector) {
  const struct xml_element *path = xml_child(file, "path");
  struct file_form *form = &projector->forms[kind];
  char part[sizeof form->part];
  if (!path || !xml_text(path)[0] || !text_copy(part, sizeof part, xml_text(path)))
    return REFUSE_ELEMENT(reading, file, ERROR_MISSING_FIELD,
                          "a file needs a <path> of 1 to %zu bytes", sizeof part - 1);
  text_make_printable(part);
  for (char *at = part; *at; at++)
    *at = *at == '\\' ? '/' : *at;
  form->source = PFM_FROM_MPCDI;
  form->gamma = kind == ROOM_FILE_BLEND_MASK ? MASK_GAMMA : 1;
  if (!read_numbers(reading, file, (const char *[]){"gammaEmbedded", NULL}, false, &form->gamma))
    return false;
  if (form->gamma < 0.1 || form->gamma > 10)
    return REFUSE_ELEMENT(reading, file, ERROR_BAD_VALUE,
                          "<gammaEmbedded> is from 0.1 to 10, not %g", form->gamma);
  if (!reading->is_package)
    return path_resolve(projector->files[kind], reading->path, part, reading->error);
  text_copy(form->part, sizeof form->part, part + (strncmp(part, "./", 2) ? *part == '/' : 2));
  return path_format(projector->files[kind], reading->error, "%s", reading->path);
}

static const struct xml_element *files_of(const struct reading *reading, const char *id) {
  const struct xml_element *set = xml_child(xml_child(reading->root, "files"), "fileset");
  while (set && !(xml_attribute(set, "region") && !strcmp(xml_attribute(set, "region"), id)))
    set = xml_next(set);
  return set;
}

// An id that cannot be a name, or that is taken, gives way to the region's number.
static void name_region(const struct room *room, const char *id, char name[NAME_CAPACITY]) {
  bool fits = text_copy(name, NAME_CAPACITY, id);
  text_make_printable(name);
  fits = fits && name[0] && !strcmp(name, id) && !strpbrk(name, "./\\=");
  for (int number = room->projector_count + 1; !fits || room_find_projector(room, name); number++)
    fits = snprintf(name, NAME_CAPACITY, "region%d", number) > 0;
}

static bool read_region(const struct reading *reading, const struct xml_element *region,
                        const char *profile) {
  static const char *const keys[ROOM_FILE_COUNT] = {"geometryWarpFile", "alphaMap", "betaMap"};
  if (reading->room->projector_count == PROJECTOR_LIMIT)
    return REFUSE_ELEMENT(reading, region, ERROR_TOO_LARGE, "a room may have at most %d projectors",
                          PROJECTOR_LIMIT);
  const char *id = xml_attribute(region, "id") ? xml_attribute(region, "id") : "";
  const struct xml_element *files = files_of(reading, id);
  char name[NAME_CAPACITY];
  name_region(reading->room, id, name);
  struct projector *projector = room_add_projector(reading->room, name);
  bool is_flat = !strcasecmp(profile, "2d");
  if (!is_flat && !xml_child(region, "frustum"))
    return REFUSE_ELEMENT(reading, region, ERROR_MISSING_FIELD, "the region has no <frustum>");
  if (is_flat ? !read_flat_region(reading, region, projector)
              : !read_frustum(reading, region, files, projector))
    return false;
  // A shader lamp's geometry file is the object's shape, and its picture needs no warp.
  for (int kind = !strcasecmp(profile, "sl"); kind < ROOM_FILE_COUNT; kind++)
    if (xml_child(files, keys[kind]) &&
        !read_file(reading, xml_child(files, keys[kind]), kind, projector))
      return false;
  projector->is_blended = xml_child(files, "alphaMap") != NULL;
  return true;
}

// Frustums with one apex are views from an eye. Any others are each projector's own.
static bool place_frustums(const struct reading *reading, bool are_lamps) {
  struct room *room = reading->room;
  struct projector *first = room->projectors, *end = first + room->projector_count;
  bool share_eye = !are_lamps;
  for (const struct projector *one = first; one < end; one++)
    for (int axis = 0; axis < 3; axis++)
      share_eye &= fabs(one->viewpoint[axis] - first->viewpoint[axis]) < 1e-6;
  if (share_eye)
    memcpy(room->eye, first->viewpoint, sizeof room->eye);
  for (struct projector *one = first; one < end; one++) {
    const double *apex = one->viewpoint;
    double distance =
        share_eye ? SCREEN_DISTANCE : fmax(hypot(apex[0], hypot(apex[1], apex[2])) / 2, 0.5);
    for (int i = 0; i < 9; i++)
      one->screen.corners[i / 3][i % 3] =
          apex[i % 3] + distance * one->screen.corners[i / 3][i % 3];
    one->is_fixed = !share_eye;
    if (!screen_check(&one->screen, reading->error))
      return REFUSE_IN(reading->error, "%s: region %s", reading->name, one->name);
  }
  return true;
}

static bool read_description(const struct reading *reading) {
  const struct xml_element *root = reading->root;
  if (!xml_is(root, "MPCDI"))
    return REFUSE_ELEMENT(reading, root, ERROR_UNSUPPORTED,
                          "this XML is not MPCDI, which starts with <MPCDI>");
  const char *profile = xml_attribute(root, "profile") ? xml_attribute(root, "profile") : "3d";
  bool is_flat = !strcasecmp(profile, "2d"), are_lamps = !strcasecmp(profile, "sl");
  if (!is_flat && !are_lamps && strcasecmp(profile, "3d") != 0)
    return REFUSE_ELEMENT(reading, root, ERROR_UNSUPPORTED,
                          "the profile \"%.40s\" is not supported; export it as 2d, 3d or sl",
                          profile);
  for (const struct xml_element *buffer = xml_child(xml_child(root, "display"), "buffer"); buffer;
       buffer = xml_next(buffer))
    for (const struct xml_element *region = xml_child(buffer, "region"); region;
         region = xml_next(region))
      if (!read_region(reading, region, profile))
        return false;
  if (!reading->room->projector_count)
    return REFUSE_ELEMENT(reading, root, ERROR_MISSING_FIELD,
                          "an MPCDI set-up needs a <region> in a <buffer> in its <display>");
  return is_flat || place_frustums(reading, are_lamps);
}

bool mpcdi_read(struct room *room, const char *path, bool is_package, struct error *error) {
  struct reading reading = {room, path, is_package, .error = error};
  snprintf(reading.name, sizeof reading.name, is_package ? "%s: mpcdi.xml" : "%s", path);
  struct bytes text = {0};
  bool ok = is_package ? zip_part_read(path, "mpcdi.xml", DESCRIPTION_LIMIT, &text, error)
                       : file_read(path, DESCRIPTION_LIMIT, &text, error);
  struct xml_element *root = ok ? xml_parse(reading.name, &text, error) : NULL;
  reading.root = root;
  ok = root && read_description(&reading);
  xml_free(root);
  bytes_free(&text);
  return ok;
}
