// A projector that lights real objects, and is placed by points on them.
#pragma once

#include "protocol/events/event.h"
#include "server/show/room/lens.h"

// A page blends all of them in one shader.
enum { OBJECT_PROJECTOR_LIMIT = 32, LIT_OBJECT_LIMIT = 16 };

struct object_projector {
  struct lens_points points;                     // none, until it is calibrated
  struct lens_finding finding;                   // without points, only a picture of its shape
  char objects[LIT_OBJECT_LIMIT][NAME_CAPACITY]; // the first empty one ends them
};

static inline bool lights_objects(const struct object_projector *projector) {
  return projector->points.resolution[0] > 0;
}

// Whether a room file's projector is of this kind.
bool is_object_projector(const cJSON *json);

// Reads "resolution", "points" and "objects".
bool object_projector_read(struct object_projector *projector, const struct json_document *document,
                           const cJSON *json, struct error *error);

// Adds those three, and with points "position", "error" and "errors".
void object_projector_describe(const struct object_projector *projector, cJSON *json);
