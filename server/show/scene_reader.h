#pragma once

#include "server/show/show.h"
#include "sim/params/formula.h"

// The scene must be freed even after a failure.
bool scene_read(struct show_scene *scene, const char *name, const struct json_document *document,
                const cJSON *json, const struct room_layout *room, bool software,
                struct error *error);

// Applies an object of {PATH: value}.
bool scene_read_settings(struct scene_spec *spec, const struct formula_scope *scope,
                         const struct json_document *document, const cJSON *json,
                         struct error *error);
