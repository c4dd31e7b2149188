#include "tests/gpu/spraying.h"

#include <stdio.h>

struct sprayed sprayed_read(struct scene *scene) {
  return sprayed_read_from(scene, "s");
}

struct sprayed sprayed_read_from(struct scene *scene, const char *simulation) {
  struct sprayed sprayed;
  char points[2 * NAME_CAPACITY], paint[2 * NAME_CAPACITY];
  snprintf(points, sizeof points, "%s.points", simulation);
  snprintf(paint, sizeof paint, "%s.paint", simulation);
  test_steps(scene, 1);
  sprayed.points = test_static(scene, points, &sprayed.count);
  sprayed.paint = test_channel(scene, paint, NULL);
  const struct channel_format *format = &scene_find_channel(scene, paint)->format;
  assert_int_equal(format->selection_count, sprayed.count);
  for (uint32_t i = 0; i < sprayed.count; i++)
    memmove(sprayed.paint[i], sprayed.paint[format->selection[i]], 4);
  return sprayed;
}

void sprayed_free(struct sprayed *sprayed) {
  free(sprayed->points);
  free(sprayed->paint);
}

const uint8_t *sprayed_at(const struct sprayed *sprayed, float x, float y, float z) {
  uint32_t nearest = 0;
  vec3 point = {x, y, z};
  for (uint32_t i = 0; i < sprayed->count; i++)
    if (glm_vec3_distance2(sprayed->points[i], point) <
        glm_vec3_distance2(sprayed->points[nearest], point))
      nearest = i;
  return sprayed->paint[nearest];
}

uint32_t sprayed_area(const struct sprayed *sprayed) {
  uint32_t count = 0;
  for (uint32_t i = 0; i < sprayed->count; i++)
    count += sprayed->paint[i][3] > 0;
  return count;
}

double sprayed_difference(const struct sprayed *a, const struct sprayed *b) {
  double most = 0;
  assert_int_equal(a->count, b->count);
  for (uint32_t i = 0; i < a->count; i++) {
    const uint8_t *p = a->paint[i], *q = b->paint[i];
    most = fmax(most, abs(p[3] - q[3]));
    for (int k = 0; k < 3; k++)
      most = fmax(most, abs(p[k] * p[3] - q[k] * q[3]) / 255.0);
  }
  return most;
}

void send_as(struct scene *scene, uint32_t sender, const char *json) {
  struct error error;
  struct json_document document;
  struct event event;
  assert_ok(json_parse(&document, NULL, json, strlen(json), &error) &&
            event_parse(document.root, ROLE_GUEST, &event, &error));
  event.sender = sender;
  scene_touch(scene, &event);
  json_free(&document);
}

void spray_at(struct scene *scene, uint32_t sender, double x, double y, const char *fields) {
  char json[512];
  snprintf(json, sizeof json,
           JSON({"type": "spray", "ray": {"origin": [%f, %f, 2], "direction": [0, 0, -1]}, %s}), x,
                 y, fields);
  send_as(scene, sender, json);
}
