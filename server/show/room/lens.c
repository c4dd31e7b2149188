#include "server/show/room/lens.h"

#include "server/show/room/room.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

// Shares of the picture's diagonal: what a steady hand and a fair model may leave at one point, and
// the error beyond which no picture would lie on its object.
#define TOLERANCE 0.004
#define WORST_ERROR 0.01
// A point is far off if it is this many times worse than the others' scatter.
#define FAR_OFF 5
enum { LENS_UNKNOWNS = 9, SUSPECT_LIMIT = 3, CANDIDATE_LIMIT = 10, FEWEST_TO_STRETCH = 8 };

static double distance(const double a[3], const double b[3]) {
  return hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
}

static double diagonals(const struct lens_points *points, double share) {
  return share * fmax(hypot(points->resolution[0], points->resolution[1]), 1000);
}

// Of one coordinate of one point, allowing for what the fit absorbs.
static double scatter(const struct lens_fit *fit, long used) {
  return sqrt(fit->squares / (double)(2 * used - LENS_UNKNOWNS));
}

static bool check_spread(const struct lens_points *points, struct error *error) {
  if (points->count < LENS_FEWEST_POINTS)
    return REFUSE(error, ERROR_BAD_VALUE, "too few points: six or more are needed, not %ld",
                  points->count);
  if (lens_points_are_flat(points, (bool[LENS_POINT_LIMIT]){0}))
    return REFUSE(error, ERROR_BAD_VALUE,
                  "the points lie in one plane; add some that stand well in front of it or behind");
  long places = points->count;
  int repeats[2] = {0};
  for (int i = 0; i < points->count; i++) {
    int first = 0;
    while (distance(points->items[first], points->items[i]) > 1e-6)
      first++;
    if (first < i) {
      places--;
      repeats[0] = first + 1;
      repeats[1] = i + 1;
    }
  }
  return places >= LENS_FEWEST_POINTS ||
         REFUSE(error, ERROR_BAD_VALUE,
                "too few points: six places are needed, and points %d and %d are the same",
                repeats[0], repeats[1]);
}

struct omission {
  int point;
  struct lens_fit fit;
};

// The two points whose omission helps most, among those that fit worst. Either may be -1.
static void omit_one(const struct lens_points *points, bool *left_out, const struct lens_fit *fit,
                     struct omission best[2]) {
  best[0] = best[1] = (struct omission){-1, {.squares = INFINITY}};
  for (int i = 0; i < points->count; i++) {
    int worse = 0;
    for (int other = 0; other < points->count; other++)
      worse += !left_out[other] && fit->errors[other] > fit->errors[i];
    if (left_out[i] || worse >= CANDIDATE_LIMIT)
      continue;
    left_out[i] = true;
    if (!lens_points_are_flat(points, left_out)) {
      struct omission tried = {i, lens_fit(points, left_out, false)};
      if (tried.fit.squares < best[1].fit.squares)
        best[1] = tried;
      if (tried.fit.squares < best[0].fit.squares) {
        best[1] = best[0];
        best[0] = tried;
      }
    }
    left_out[i] = false;
  }
}

static void take_errors(struct lens_finding *finding, const struct lens_points *points,
                        const struct lens_fit *fit) {
  memcpy(finding->errors, fit->errors, sizeof finding->errors);
  finding->measured = isfinite(fit->squares) ? points->count : 0;
}

static void name_suspects(const struct lens_points *points, const struct lens_finding *finding,
                          int rival, struct error *error) {
  char text[256] = "";
  size_t length = 0;
  for (int i = 0; i < points->count; i++)
    if (finding->suspects[i])
      length +=
          (size_t)snprintf(text + length, sizeof text - length, "%spoint %d is %.0f pixels off",
                           length ? " and " : "", i + 1, fmin(finding->errors[i], 1e6));
  if (rival < 0)
    error_set(error, ERROR_BAD_VALUE, "%s the others' solution", text);
  else
    error_set(error, ERROR_BAD_VALUE,
              "%s the others' solution, unless point %d is the wrong one; another point would tell",
              text, rival + 1);
}

// A point is judged by how much its omission helps, and not by its distance from the others'
// solution, which is large for any point that lies far from them.
static bool check_agreement(const struct lens_points *points, struct lens_fit fit,
                            struct lens_finding *finding, struct error *error) {
  bool left_out[LENS_POINT_LIMIT] = {0};
  double tolerance = diagonals(points, TOLERANCE);
  bool agreed = true;
  for (long omitted = 1; omitted <= SUSPECT_LIMIT && sqrt(fit.squares) > tolerance; omitted++) {
    long used = points->count - omitted;
    // Among few points, some handful always agrees by chance.
    if (used < LENS_FEWEST_POINTS - 2 + omitted)
      break;
    struct omission best[2];
    omit_one(points, left_out, &fit, best);
    if (best[0].point < 0)
      break;
    left_out[best[0].point] = true;
    double gain = sqrt(fmax(fit.squares - best[0].fit.squares, 0));
    fit = best[0].fit;
    double rest = scatter(&fit, used);
    if (gain <= fmax(tolerance, FAR_OFF * rest) || rest > tolerance)
      continue;
    agreed = false;
    take_errors(finding, points, &fit);
    memcpy(finding->suspects, left_out, sizeof left_out);
    bool close = sqrt(best[1].fit.squares - fit.squares) < tolerance / 3;
    name_suspects(points, finding, close ? best[1].point : -1, error);
  }
  return agreed;
}

static bool check_fit(const struct lens_points *points, const struct lens_finding *finding,
                      struct error *error) {
  const struct lens *lens = &finding->lens;
  if (finding->measured && finding->error > diagonals(points, WORST_ERROR)) {
    int worst = 0;
    for (int i = 0; i < points->count; i++)
      if (finding->errors[i] > finding->errors[worst])
        worst = i;
    return REFUSE(error, ERROR_BAD_VALUE,
                  "the points do not agree: they are %.0f pixels off on average, and point %d is "
                  "the worst. Check them, the resolution and the model's proportions",
                  finding->error, worst + 1);
  }
  bool placed = finding->measured && distance(lens->corners[0], lens->corners[1]) > 1e-3 &&
                distance(lens->position, points->items[0]) < ROOM_EXTENT_LIMIT;
  for (int i = 0; i < 3; i++)
    placed &= distance(lens->corners[i], points->items[0]) < ROOM_EXTENT_LIMIT;
  return placed ||
         REFUSE(error, ERROR_BAD_VALUE,
                "the points fit no projector within %g metres; spread them over the picture, and "
                "in depth",
                ROOM_EXTENT_LIMIT);
}

bool lens_find(const struct lens_points *points, struct lens_finding *finding,
               struct error *error) {
  static const bool none[LENS_POINT_LIMIT];
  *finding = (struct lens_finding){0};
  if (!check_spread(points, error))
    return false;
  struct lens_fit fit = lens_fit(points, none, false);
  bool stretched = false;
  // As by an anamorphic lens, or a projector that scales a picture of another shape.
  if (points->count >= FEWEST_TO_STRETCH && sqrt(fit.squares) > diagonals(points, TOLERANCE)) {
    struct lens_fit other = lens_fit(points, none, true);
    double rest = scatter(&other, points->count);
    stretched = rest < diagonals(points, TOLERANCE) / FAR_OFF &&
                sqrt(fit.squares - other.squares) > FAR_OFF * rest;
    if (stretched)
      fit = other;
  }
  finding->lens = fit.lens;
  finding->error = sqrt(fit.squares / (double)points->count);
  take_errors(finding, points, &fit);
  return (stretched || check_agreement(points, fit, finding, error)) &&
         check_fit(points, finding, error);
}

static bool read_point(double item[5], const cJSON *json, struct error *error) {
  if (!json_to_numbers(json, item, 5))
    return REFUSE(error, ERROR_BAD_VALUE, "expected [x, y, z, u, v], got %s",
                  json_excerpt(json).text);
  if (fmax(fabs(item[0]), fmax(fabs(item[1]), fabs(item[2]))) > ROOM_EXTENT_LIMIT)
    return REFUSE(error, ERROR_BAD_VALUE, "x, y and z are metres within ±%g, got %s",
                  ROOM_EXTENT_LIMIT, json_excerpt(json).text);
  return (fmin(item[3], item[4]) >= -1 && fmax(item[3], item[4]) <= 2) ||
         REFUSE(error, ERROR_BAD_VALUE,
                "u and v run from 0 to 1 across the picture, and are not pixels; got %g and %g",
                item[3], item[4]);
}

bool lens_points_read(struct lens_points *points, const cJSON *json, struct error *error) {
  if (!json || !cJSON_IsArray(json))
    return REFUSE(error, ERROR_BAD_VALUE, "expected a list of [x, y, z, u, v], got %s",
                  json_excerpt(json).text);
  points->count = 0;
  for (const cJSON *item = json->child; item; item = item->next) {
    if (points->count == LENS_POINT_LIMIT)
      return REFUSE(error, ERROR_TOO_LARGE, "a projector may have at most %d points",
                    LENS_POINT_LIMIT);
    if (!read_point(points->items[points->count++], item, error))
      return REFUSE_IN(error, "point %ld", points->count);
  }
  return true;
}

static cJSON *rounded_list(const double *values, long count, double parts) {
  cJSON *list = cJSON_CreateArray();
  for (long i = 0; i < count; i++)
    cJSON_AddItemToArray(list,
                         cJSON_CreateNumber(round(fmin(values[i], 1e6) * parts) / parts + 0.0));
  return list;
}

cJSON *lens_errors_to_json(const struct lens_finding *finding) {
  return rounded_list(finding->errors, finding->measured, 1e3);
}

void lens_describe(const struct lens_finding *finding, cJSON *json) {
  cJSON *corners = cJSON_CreateArray();
  for (int i = 0; i < 3; i++)
    cJSON_AddItemToArray(corners, rounded_list(finding->lens.corners[i], 3, 1e6));
  json_put(json, "corners", corners);
  json_put(json, "position", rounded_list(finding->lens.position, 3, 1e6));
  json_put(json, "error", cJSON_CreateNumber(round(finding->error * 1e4) / 1e4));
  json_put(json, "errors", lens_errors_to_json(finding));
}
