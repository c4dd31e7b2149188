// The parts of a show that run it over time: presets, the playlist, attract mode, and which wall
// each TUIO source is.
#pragma once

#include "sim/engine/scene_spec.h"

enum { PRESET_LIMIT = 256, PLAYLIST_LIMIT = 1024 };

struct playlist_entry {
  int scene;
  char preset[NAME_CAPACITY]; // or empty
  double duration, fade;
};

struct programme {
  cJSON *presets; // {NAME: {scene, values, fade}}; only `values` must be there
  struct playlist_entry *playlist;
  int playlist_length;
  double attract_after, attract_every; // seconds; no attract mode with 0
  cJSON *tuio_walls;                   // {SOURCE: WALL}
};

struct show;

// After the show's scenes and room. Free it even after a failure.
bool programme_read(struct show *show, const struct json_document *document, struct error *error);
void programme_free(struct programme *programme);
