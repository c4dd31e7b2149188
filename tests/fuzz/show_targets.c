// Shows and rooms, and what they hold.
#include "tests/fuzz/fuzz.h"

#include "protocol/support/text.h"
#include "server/room/correction.h"
#include "server/show/room/room_reader.h"
#include "server/show/room/warp_mesh.h"
#include "server/show/show.h"
#include "sim/params/formula.h"
#include "sim/shapes/grammar.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static void check_room(const struct room *room) {
  assert(room->projector_count <= PROJECTOR_LIMIT);
  for (int axis = 0; axis < 3; axis++) {
    assert(isfinite((float)room->eye[axis]) && room->layout.size[axis] > 0);
    for (int i = 0; i < 3 * room->projector_count; i++)
      assert(isfinite((float)room->projectors[i / 3].screen.corners[i % 3][axis]));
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

void fuzz_warp_meshes(struct reader input) {
  struct bytes text = next_text(&input);
  struct warp_mesh mesh;
  if (warp_mesh_parse(&mesh, "warp.data", &text, &(struct error){0})) {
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
