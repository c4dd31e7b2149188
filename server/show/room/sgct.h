// Set-ups in the JSON of SGCT, the Simple Graphics Cluster Toolkit. Each viewport is a projector.
#pragma once

#include "server/show/room/room.h"

bool is_sgct(const cJSON *root);

// Sets the eye and adds the projectors. The caller frees the room, also on failure.
bool sgct_read(struct room *room, const struct json_document *document, struct error *error);

// In sgct_projection.c.
bool sgct_read_projection(const struct json_document *document, const cJSON *viewport,
                          const struct room *room, struct projector *projector,
                          struct error *error);

// In sgct_curve.c. `json` is the viewport's projection.
bool sgct_read_curve(const struct json_document *document, const cJSON *json,
                     enum projection projection, const struct room *room,
                     struct projector *projector, struct error *error);

// Reads a number for each letter of `axes` from the member `key`. If there is no such member,
// `values` stay as they are.
bool sgct_read_vector(const struct json_document *document, const cJSON *parent, const char *key,
                      const char *axes, double *values, struct error *error);
