// Shows and rooms, and what they hold.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/text.h"
#include "server/room/correction.h"
#include "server/show/room/mpcdi.h"
#include "server/show/room/room_files.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/stored_room.h"
#include "server/show/show.h"
#include "sim/params/formula.h"
#include "sim/shapes/grammar.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void check_room(const struct room *room) {
  assert(room->projector_count <= PROJECTOR_LIMIT);
  for (int axis = 0; axis < 3; axis++) {
    assert(isfinite((float)room->eye[axis]) && room->layout.size[axis] > 0);
    for (int i = 0; i < 3 * room->projector_count; i++)
      assert(isfinite((float)room->projectors[i / 3].screen.corners[i % 3][axis]));
  }
  for (int i = 0; i < room->projector_count; i++) {
    float origin[3], direction[3];
    if (!room_ray(room, room->projectors[i].name, 0.3, 0.6, (float[]){0.1f, 1.6f, 0.2f}, origin,
                  direction, &(struct error){0}))
      continue;
    assert(isfinite(origin[0] + origin[1] + origin[2]));
    assert(fabsf(hypotf(direction[0], hypotf(direction[1], direction[2])) - 1) < 1e-3f);
  }
}

void fuzz_shows(struct reader input) {
  struct json_document document;
  struct error error;
  struct show show;
  if (!json_parse(&document, "show.json", input.data, input.size, &error))
    return;
  if (show_read(&show, &document, input.size % 2, &error)) {
    assert(show.start >= 0 && show.start < show.scene_count);
    for (int i = 0; i < show.programme.playlist_length; i++)
      assert(show.programme.playlist[i].scene < show.scene_count);
    check_room(&show.room);
    show_free(&show);
  }
  json_free(&document);
}

static void count_symbol(void *context, char symbol) {
  ((double *)context)[(int)symbol]--;
}

// A height formula, which also serves as an L-system's axiom; then the L-system's rules.
void fuzz_formulas(struct reader input) {
  param_text texts[2] = {""};
  for (int i = 0; i < 2; i++) {
    struct bytes text = next_text(&input);
    text_copy(texts[i], sizeof texts[i], (char *)text.data);
    bytes_free(&text);
  }
  struct error error;
  struct formula formula;
  if (formula_parse(&formula, texts[0], (const char *[]){"x", "z", "r", NULL}, &error))
    formula_value(&formula, (double[]){0.5, -2, 2}, 1);
  struct grammar grammar;
  double counts[SYMBOL_COUNT] = {0};
  if (grammar_parse(&grammar, texts[0], texts[1], &error) &&
      grammar_count(&grammar, 3, counts) < 10000) {
    grammar_walk(&grammar, 3, count_symbol, counts);
    for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++)
      assert(counts[symbol] == 0);
  }
}

// In Fieldcast's format or SGCT's.
void fuzz_rooms(struct reader input) {
  int file = memory_file(input.data, input.size);
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  struct room room;
  if (room_load(&room, path, &(struct error){0})) {
    check_room(&room);
    room_free(&room);
  }
  close(file);
}

// Whatever the set-up may store must read as a room.
void fuzz_room_changes(struct reader input) {
  static const char start[] = "{\"size\": [8, 3, 6], \"projectors\": {\"a\": {\"wall\": 1}}}";
  struct json_document stored, changes;
  struct error error;
  if (!json_parse(&changes, NULL, input.data, input.size, &error))
    return;
  struct room room;
  if (json_parse(&stored, "room.json", start, strlen(start), &error) &&
      stored_room_change(stored.root, changes.root, stored.name, &error)) {
    assert(room_read(&room, &stored, stored.root, &error));
    check_room(&room);
    room_free(&room);
  }
  json_free(&stored);
  json_free(&changes);
}

// A package with its warps and masks, or its XML alone.
void fuzz_mpcdi(struct reader input) {
  int file = memory_file(input.data, input.size);
  char path[32];
  snprintf(path, sizeof path, "/proc/self/fd/%d", file);
  struct room room;
  struct assets assets = {0};
  struct error error;
  room_init(&room);
  if (mpcdi_read(&room, path, input.size && input.data[0] == 'P', &error)) {
    check_room(&room);
    cJSON_Delete(room_message(&room, &assets, &error));
  }
  assets_free(&assets);
  room_free(&room);
  close(file);
}

// Bourke's or PFM.
void fuzz_warp_meshes(struct reader input) {
  enum pfm_source source = input.size % 3;
  struct bytes text = next_text(&input);
  struct warp_mesh mesh;
  struct error error;
  if (is_pfm(&text) ? warp_pfm_parse(&mesh, "warp.pfm", &text, source, &error)
                    : warp_mesh_parse(&mesh, "warp.data", &text, &error)) {
    for (size_t i = 0; i < (size_t)mesh.columns * mesh.rows * WARP_NODE_FLOATS; i++)
      assert(isfinite(mesh.nodes[i]));
    free(mesh.nodes);
  }
  bytes_free(&text);
}

void fuzz_corrections(struct reader input) {
  struct json_document document;
  struct error error;
  if (!json_parse(&document, NULL, input.data, input.size, &error))
    return;
  if (correction_check(document.root, &error)) {
    double gamma = json_number(document.root, "gamma", 1);
    assert(gamma >= 1 && gamma <= 4);
    assert(cJSON_GetArraySize(json_get(document.root, "grid")) <= GRID_SIDE_LIMIT);
    assert(cJSON_GetArraySize(json_get(document.root, "masks")) <= MASK_LIMIT);
  }
  json_free(&document);
}
