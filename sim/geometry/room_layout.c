#include "sim/geometry/room_layout.h"

#include "protocol/support/memory.h"
#include "sim/geometry/outline.h"

#include <assert.h>
#include <math.h>
#include <pthread.h>
#include <string.h>

// So many walls stray from a circle by 0.05% of its radius.
enum { WALLS_IN_A_CIRCLE = 96 };

const char *const room_face_names[] = {"walls", "floor", "ceiling", "lit", "front",
                                       "right", "back",  "left",    NULL};

static struct outline plan_of(const struct room_layout *layout) {
  return (struct outline){layout->corners, layout->corner_count};
}

static void begin(struct room_layout *layout, enum room_form form, double height, double radius) {
  memset(layout, 0, sizeof *layout);
  layout->form = form;
  layout->wall_height = height;
  layout->radius = radius;
}

static void add_corner(struct room_layout *layout, double x, double z, bool has_wall) {
  assert(layout->corner_count < ROOM_CORNER_LIMIT);
  layout->built.walls[layout->corner_count] = has_wall;
  layout->corners[layout->corner_count][0] = x;
  layout->corners[layout->corner_count++][1] = z;
}

static void finish(struct room_layout *layout) {
  struct outline plan = plan_of(layout);
  for (int i = 0; i < plan.count; i++)
    layout->starts[i + 1] = layout->starts[i] + outline_side_length(plan, i);
  double high[2];
  outline_bounds(plan, layout->low, high);
  layout->size[0] = high[0] - layout->low[0];
  layout->size[1] = layout->wall_height + (layout->form == ROOM_DOME ? layout->radius : 0);
  layout->size[2] = high[1] - layout->low[1];
  layout->floor_area = outline_area(plan);
  assert(layout->floor_area > 0);
  if (layout->form == ROOM_OUTLINE)
    outline_deepest_point(plan, layout->centre);
  layout->clearance = outline_depth(plan, layout->centre);
  layout->built.floor = true;
  layout->lit = layout->built;
  layout->built.ceiling = layout->form != ROOM_DOME;
}

void room_layout_box(struct room_layout *layout, const double size[3]) {
  double x = size[0] / 2, z = size[2] / 2;
  begin(layout, ROOM_BOX, size[1], 0);
  for (int i = 0; i < 4; i++)
    add_corner(layout, i == 1 || i == 2 ? x : -x, i < 2 ? -z : z, true);
  finish(layout);
}

bool room_layout_outline(struct room_layout *layout, const double (*corners)[2], int count,
                         double height, struct error *error) {
  struct outline given = {corners, count};
  if (count > ROOM_CORNER_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "an outline may have at most %d corners",
                  ROOM_CORNER_LIMIT);
  if (!outline_check(given, error))
    return false;
  bool reversed = outline_area(given) < 0;
  begin(layout, ROOM_OUTLINE, height, 0);
  for (int i = 0; i < count; i++) {
    const double *corner = corners[reversed ? (count - i) % count : i];
    add_corner(layout, corner[0], corner[1], true);
  }
  finish(layout);
  return true;
}

// Degrees count from the front towards the right.
static void add_arc(struct room_layout *layout, double from, double degrees, bool has_wall) {
  int count = (int)ceil(degrees / 360 * WALLS_IN_A_CIRCLE - 1e-9);
  for (int i = 0; i < count; i++) {
    double angle = (from + degrees * i / count) * M_PI / 180;
    add_corner(layout, layout->radius * sin(angle), -layout->radius * cos(angle), has_wall);
  }
}

void room_layout_cylinder(struct room_layout *layout, double radius, double height, double arc) {
  assert(arc > 0 && arc <= 360);
  begin(layout, ROOM_CYLINDER, height, radius);
  add_arc(layout, -arc / 2, arc, true);
  add_arc(layout, arc / 2, 360 - arc, false);
  finish(layout);
}

void room_layout_dome(struct room_layout *layout, double radius, double base) {
  begin(layout, ROOM_DOME, base, radius);
  add_arc(layout, -180, 360, true);
  finish(layout);
}

static struct room_layout default_layout;

static void make_default(void) {
  room_layout_box(&default_layout, (double[]){4, 2.5, 4});
}

const struct room_layout *room_layout_default(void) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, make_default);
  return &default_layout;
}

double room_wall_rise(const struct room_layout *layout) {
  return layout->wall_height + (layout->form == ROOM_DOME ? M_PI / 2 * layout->radius : 0);
}

void room_wall_normal(const struct room_layout *layout, int wall, double normal[2]) {
  assert(wall >= 0 && wall < layout->corner_count);
  const double *from = layout->corners[wall],
               *to = layout->corners[(wall + 1) % layout->corner_count];
  double length = layout->starts[wall + 1] - layout->starts[wall];
  normal[0] = (from[1] - to[1]) / length;
  normal[1] = (to[0] - from[0]) / length;
}

// A hemisphere has the area of a cylinder of its height.
double room_faces_area(const struct room_layout *layout, const struct room_faces *faces) {
  double area = (faces->floor + faces->ceiling) * layout->floor_area;
  for (int i = 0; i < layout->corner_count; i++)
    area += faces->walls[i] * (layout->starts[i + 1] - layout->starts[i]) * layout->size[1];
  return area;
}

static bool is_listed(const char *names, const char *name) {
  for (const char *at = names; *at; at += *at == ',') {
    size_t length = strcspn(at, ",");
    if (length == strlen(name) && !strncmp(at, name, length))
      return true;
    at += length;
  }
  return false;
}

static const char *side_of(const struct room_layout *layout, int wall) {
  double normal[2];
  room_wall_normal(layout, wall, normal);
  if (fabs(normal[1]) >= fabs(normal[0]))
    return normal[1] > 0 ? "front" : "back";
  return normal[0] > 0 ? "left" : "right";
}

struct room_faces room_faces_named(const struct room_layout *layout, const char *names) {
  struct room_faces faces = is_listed(names, "lit") ? layout->lit : (struct room_faces){0};
  faces.floor |= is_listed(names, "floor");
  faces.ceiling |= is_listed(names, "ceiling") && layout->built.ceiling;
  for (int i = 0; i < layout->corner_count; i++)
    faces.walls[i] |= layout->built.walls[i] &&
                      (is_listed(names, "walls") || is_listed(names, side_of(layout, i)));
  return faces;
}

static cJSON *faces_to_json(const struct room_layout *layout, const struct room_faces *faces) {
  cJSON *json = cJSON_CreateObject(), *walls = cJSON_AddArrayToObject(json, "walls");
  for (int i = 0; i < layout->corner_count; i++)
    cJSON_AddItemToArray(walls, cJSON_CreateBool(faces->walls[i]));
  cJSON_AddBoolToObject(json, "floor", faces->floor);
  cJSON_AddBoolToObject(json, "ceiling", faces->ceiling);
  return json;
}

static cJSON *place_to_json(const double place[2]) {
  return json_rounded_floats((float[]){(float)place[0], (float)place[1]}, 2);
}

cJSON *room_layout_to_json(const struct room_layout *layout) {
  static const char *const forms[] = {"box", "outline", "cylinder", "dome"};
  cJSON *json = cJSON_CreateObject();
  cJSON_AddStringToObject(json, "form", forms[layout->form]);
  cJSON *corners = cJSON_AddArrayToObject(json, "corners");
  for (int i = 0; i < layout->corner_count; i++)
    cJSON_AddItemToArray(corners, place_to_json(layout->corners[i]));
  cJSON_AddNumberToObject(json, "wall_height", layout->wall_height);
  cJSON_AddNumberToObject(json, "radius", layout->radius);
  cJSON_AddItemToObject(json, "centre", place_to_json(layout->centre));
  cJSON_AddItemToObject(json, "built", faces_to_json(layout, &layout->built));
  cJSON_AddItemToObject(json, "lit", faces_to_json(layout, &layout->lit));
  return json;
}
