#include "server/room/frames.h"

#include "server/room/correction.h"

#include <math.h>

#define PLANE_METRES 0.005
#define TURN_SHARE 0.001

// As the calibration page rounds, so that what it sends back is equal.
static cJSON *rounded_list(const double *values, int count) {
  cJSON *list = cJSON_CreateArray();
  for (int i = 0; i < count; i++)
    cJSON_AddItemToArray(list, cJSON_CreateNumber(round(values[i] * 1e5) / 1e5 + 0.0));
  return list;
}

static void append_screen(cJSON *list, struct screen screen) {
  cJSON *corners = cJSON_CreateArray();
  for (int i = 0; i < 3; i++)
    cJSON_AddItemToArray(corners, rounded_list(screen.corners[i], 3));
  cJSON_AddItemToArray(list, corners);
}

static bool read_screen(const cJSON *list, int index, struct screen *screen) {
  const cJSON *corners = cJSON_GetArrayItem(list, index);
  bool ok = true;
  for (int i = 0; i < 3; i++)
    ok = ok && json_to_numbers(cJSON_GetArrayItem(corners, i), screen->corners[i], 3);
  return ok;
}

cJSON *frames_describe_pictures(const struct room *room) {
  cJSON *all = cJSON_CreateObject();
  for (int i = 0; i < room->projector_count; i++) {
    const struct projector *one = &room->projectors[i];
    cJSON *list = cJSON_AddArrayToObject(all, one->name);
    append_screen(list, one->screen);
    if (one->side >= 0)
      append_screen(list, room_side(room, one->side));
    else if (one->wall != WALL_NONE)
      append_screen(list, room_wall(room, one->wall));
  }
  return all;
}

// Shares run from the top left.
static void point_at(const struct screen *screen, const double share[2], double point[3]) {
  const double(*c)[3] = screen->corners;
  for (int k = 0; k < 3; k++)
    point[k] = c[2][k] + share[0] * (c[1][k] - c[0][k]) + share[1] * (c[0][k] - c[2][k]);
}

// False if the point is off the screen's plane.
static bool share_at(const struct screen *screen, const double point[3], double share[2]) {
  const double(*c)[3] = screen->corners;
  double aa = 0, ad = 0, dd = 0, pa = 0, pd = 0, nearest[3];
  for (int k = 0; k < 3; k++) {
    double across = c[1][k] - c[0][k], down = c[0][k] - c[2][k], offset = point[k] - c[2][k];
    aa += across * across, ad += across * down, dd += down * down;
    pa += offset * across, pd += offset * down;
  }
  double determinant = aa * dd - ad * ad;
  if (determinant <= 0)
    return false;
  share[0] = (pa * dd - pd * ad) / determinant;
  share[1] = (pd * aa - pa * ad) / determinant;
  point_at(screen, share, nearest);
  return hypot(hypot(nearest[0] - point[0], nearest[1] - point[1]), nearest[2] - point[2]) <
         PLANE_METRES;
}

// By way of the wall, where both have one: measuring that again moves nothing on it.
static bool convert_share(const cJSON *from, const cJSON *to, double share[2]) {
  struct screen before, after, wall_before, wall_after;
  double point[3];
  if (!read_screen(from, 0, &before) || !read_screen(to, 0, &after))
    return false;
  point_at(&before, share, point);
  if (read_screen(from, 1, &wall_before) && read_screen(to, 1, &wall_after)) {
    if (!share_at(&wall_before, point, share))
      return false;
    point_at(&wall_after, share, point);
  }
  return share_at(&after, point, share);
}

static bool convert_area(const cJSON *from, const cJSON *to, double area[4]) {
  double corner[2] = {area[0], area[1]}, right[2] = {area[0] + area[2], area[1]},
         below[2] = {area[0], area[1] + area[3]};
  if (!convert_share(from, to, corner) || !convert_share(from, to, right) ||
      !convert_share(from, to, below))
    return false;
  area[0] = corner[0], area[1] = corner[1];
  area[2] = right[0] - corner[0], area[3] = below[1] - corner[1];
  return fabs(right[1] - corner[1]) < TURN_SHARE && fabs(below[0] - corner[0]) < TURN_SHARE;
}

void frame_convert(cJSON *correction, const cJSON *picture) {
  const cJSON *before = json_get(correction, "frame_of");
  double area[4];
  if (!json_to_numbers(json_get(correction, "frame"), area, 4)) {
    cJSON_DeleteItemFromObjectCaseSensitive(correction, "frame_of");
    return;
  }
  if (!picture || cJSON_Compare(before, picture, true) ||
      (before && !convert_area(before, picture, area)))
    return;
  cJSON *changes = cJSON_CreateObject();
  if (before)
    json_put(changes, "frame", rounded_list(area, 4));
  json_put(changes, "frame_of", cJSON_Duplicate(picture, true));
  if (correction_check(changes, &(struct error){0}))
    for (const cJSON *change = changes->child; change; change = change->next)
      json_put(correction, change->string, cJSON_Duplicate(change, true));
  cJSON_Delete(changes);
}
