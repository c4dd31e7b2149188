#include "sim/sketches/sketch.h"

#include "protocol/support/memory.h"
#include "protocol/support/shared.h"
#include "sim/geometry/outline.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FARTHEST 1e6
#define LEAST_LENGTH 1e-6
// Of its length: the least width of an outline, and that of a stroke that gives none.
#define LEAST_WIDTH 0.01
#define USUAL_STROKE 0.04

static void finish(void *block) {
  struct sketch *sketch = block;
  free(sketch->outline.points);
  for (int i = 0; i < sketch->stroke_count; i++)
    free(sketch->strokes[i].points);
  free(sketch->strokes);
}

double sketch_bounds(const struct sketch *sketch, double low[2], double high[2]) {
  const struct sketch_line *line = &sketch->outline;
  outline_bounds((struct outline){(const double(*)[2])line->points, line->count}, low, high);
  return fmax(high[0] - low[0], high[1] - low[1]);
}

static bool read_points(const cJSON *json, struct sketch_line *line, struct error *error) {
  if (!cJSON_IsArray(json) || !json->child)
    return REFUSE(error, ERROR_BAD_VALUE, "expected a list of points [x, y], got %s",
                  json ? json_excerpt(json).text : "none");
  line->points = allocate((size_t)cJSON_GetArraySize(json), sizeof *line->points);
  for (const cJSON *item = json->child; item; item = item->next) {
    double *point = line->points[line->count++];
    if (!json_to_numbers(item, point, 2) || !(fmax(fabs(point[0]), fabs(point[1])) <= FARTHEST))
      return REFUSE(error, ERROR_BAD_VALUE, "point %d: expected two numbers from %g to %g, got %s",
                    line->count, -FARTHEST, FARTHEST, json_excerpt(item).text);
  }
  return true;
}

// How far it strays from the line between its first point and the one farthest from that.
static double width_of(const struct sketch_line *line) {
  const double *first = line->points[0], *last = first;
  double length = 0, width = 0;
  for (int i = 1; i < line->count; i++) {
    double apart = hypot(line->points[i][0] - first[0], line->points[i][1] - first[1]);
    last = apart > length ? line->points[i] : last;
    length = fmax(length, apart);
  }
  for (int i = 1; i < line->count; i++)
    width = fmax(width, fabs(outline_turn(first, last, line->points[i])) / length);
  return width;
}

static bool read_outline(const cJSON *json, struct sketch *sketch, struct error *error) {
  if (cJSON_GetArraySize(json) > SKETCH_OUTLINE_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE, "it has %d points, and the limit is %d",
                  cJSON_GetArraySize(json), SKETCH_OUTLINE_LIMIT);
  if (!read_points(json, &sketch->outline, error))
    return false;
  double low[2], high[2], length = sketch_bounds(sketch, low, high);
  if (length < LEAST_LENGTH)
    return REFUSE(error, ERROR_BAD_VALUE, "that is only a dot. Draw all the way round a creature");
  return width_of(&sketch->outline) >= LEAST_WIDTH * length ||
         REFUSE(error, ERROR_BAD_VALUE,
                "that is only a straight line. Draw all the way round a creature");
}

static bool read_stroke(const cJSON *json, double length, struct sketch_line *stroke,
                        struct error *error) {
  const cJSON *width = json_get(json, "width"), *color = json_get(json, "color");
  stroke->width = json_number(json, "width", width ? 0 : USUAL_STROKE * length);
  if (!color)
    return REFUSE(error, ERROR_MISSING_FIELD, "it needs a \"color\" and \"points\"");
  if (!(stroke->width > 0 && stroke->width <= FARTHEST))
    return REFUSE(error, ERROR_BAD_VALUE, "width: expected a number above 0, up to %g, got %s",
                  FARTHEST, json_excerpt(width).text);
  return (json_to_color(color, stroke->color, error) || REFUSE_IN(error, "color")) &&
         (read_points(json_get(json, "points"), stroke, error) || REFUSE_IN(error, "points"));
}

static bool read_strokes(const cJSON *json, struct sketch *sketch, struct error *error) {
  if (!json || cJSON_IsNull(json))
    return true;
  if (!cJSON_IsArray(json))
    return REFUSE(error, ERROR_BAD_VALUE, "expected a list, got %s", json_excerpt(json).text);
  int count = 0, points = 0;
  for (const cJSON *item = json->child; item; item = item->next, count++)
    points += cJSON_GetArraySize(json_get(item, "points"));
  if (count > SKETCH_STROKE_LIMIT || points > SKETCH_STROKE_POINT_LIMIT)
    return REFUSE(error, ERROR_TOO_LARGE,
                  "there are %d with %d points, and the limits are %d and %d", count, points,
                  SKETCH_STROKE_LIMIT, SKETCH_STROKE_POINT_LIMIT);
  double low[2], high[2], length = sketch_bounds(sketch, low, high);
  sketch->strokes = allocate((size_t)count, sizeof *sketch->strokes);
  for (const cJSON *item = json->child; item; item = item->next)
    if (!read_stroke(item, length, &sketch->strokes[sketch->stroke_count++], error))
      return REFUSE_IN(error, "stroke %d", sketch->stroke_count);
  return true;
}

// A creature is thicker towards its head. A tail's tip may be tall too, so the ends do not count.
static bool seems_to_face_left(const struct sketch *sketch) {
  enum { COLUMNS = 10 };
  const struct sketch_line *line = &sketch->outline;
  double low[2], high[2], moment = 0;
  sketch_bounds(sketch, low, high);
  for (int column = 1; column < COLUMNS; column++) {
    double share = 0.1 + 0.8 * column / COLUMNS, x = low[0] + share * (high[0] - low[0]);
    double top = high[1], bottom = low[1];
    for (int i = 0; i < line->count; i++) {
      const double *a = line->points[i], *b = line->points[(i + 1) % line->count];
      if ((a[0] < x) == (b[0] < x))
        continue;
      double y = a[1] + (b[1] - a[1]) * (x - a[0]) / (b[0] - a[0]);
      top = fmin(top, y);
      bottom = fmax(bottom, y);
    }
    moment += (share - 0.5) * (bottom - top);
  }
  return moment < -0.01 * (high[1] - low[1]);
}

// The same outline always gets the same one.
static void choose_color(struct sketch_line *outline) {
  static const double colors[][3] = {{255, 140, 50},  {255, 205, 60},  {255, 105, 140},
                                     {120, 220, 110}, {190, 130, 255}, {255, 90, 75}};
  double sum = 0;
  for (int i = 0; i < outline->count; i++)
    sum += fabs(outline->points[i][0]) + fabs(outline->points[i][1]);
  for (int k = 0; k < 3; k++)
    outline->color[k] = colors[(uint64_t)(997 * sum) % COUNT_OF(colors)][k] / 255;
}

static bool read_parts(const struct event *event, struct sketch *sketch, struct error *error) {
  if (!read_outline(event->outline, sketch, error))
    return REFUSE_IN(error, "sketch.outline");
  if (!read_strokes(event->strokes, sketch, error))
    return REFUSE_IN(error, "sketch.strokes");
  choose_color(&sketch->outline);
  for (int k = 0; k < 3 && event->color.given; k++)
    sketch->outline.color[k] = event->color.value[k];
  const char *facing = event->facing;
  sketch->faces_left = facing ? !strcmp(facing, "left") : seems_to_face_left(sketch);
  return !facing || sketch->faces_left || !strcmp(facing, "right") ||
         REFUSE(error, ERROR_BAD_VALUE, "sketch.facing: expected \"left\" or \"right\"");
}

struct sketch *sketch_read(const struct event *event, struct error *error) {
  struct sketch *sketch = shared_create(sizeof *sketch, finish);
  *sketch = (struct sketch){0};
  if (read_parts(event, sketch, error))
    return sketch;
  shared_release(sketch);
  return NULL;
}

struct sketch *sketch_from_json(const cJSON *json, struct error *error) {
  cJSON *message = json_message(event_name(EVENT_SKETCH));
  for (cJSON *field = cJSON_IsObject(json) ? json->child : NULL; field; field = field->next)
    cJSON_AddItemReferenceToObject(message, field->string, field);
  struct event event;
  struct sketch *sketch =
      event_parse(message, ROLE_GUEST, &event, error) ? sketch_read(&event, error) : NULL;
  cJSON_Delete(message);
  return sketch;
}

static cJSON *line_to_json(const struct sketch_line *line, const char *key) {
  cJSON *json = cJSON_CreateObject(), *points = cJSON_AddArrayToObject(json, key);
  for (int i = 0; i < line->count; i++)
    cJSON_AddItemToArray(points, cJSON_CreateDoubleArray(line->points[i], 2));
  char color[8];
  snprintf(color, sizeof color, "#%02lx%02lx%02lx", lrint(255 * line->color[0]),
           lrint(255 * line->color[1]), lrint(255 * line->color[2]));
  cJSON_AddStringToObject(json, "color", color);
  if (line->width > 0)
    cJSON_AddNumberToObject(json, "width", line->width);
  return json;
}

cJSON *sketch_to_json(const struct sketch *sketch) {
  cJSON *json = line_to_json(&sketch->outline, "outline");
  cJSON_AddStringToObject(json, "facing", sketch->faces_left ? "left" : "right");
  cJSON *strokes = cJSON_AddArrayToObject(json, "strokes");
  for (int i = 0; i < sketch->stroke_count; i++)
    cJSON_AddItemToArray(strokes, line_to_json(&sketch->strokes[i], "points"));
  return json;
}
