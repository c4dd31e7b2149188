// Each target gives one input to a parser, and asserts what the parser promises of what it accepts.
#pragma once

#include "protocol/events/event.h"

#include <assert.h>

#define FUZZ_TARGETS(X) \
  X(frames)             \
  X(recordings)         \
  X(pieces)             \
  X(control)            \
  X(sketches)           \
  X(event_files)        \
  X(osc)                \
  X(tuio)               \
  X(augmenta)           \
  X(scip)               \
  X(rplidar)            \
  X(shows)              \
  X(formulas)           \
  X(shaders)            \
  X(rooms)              \
  X(hours)              \
  X(pjlink)             \
  X(room_changes)       \
  X(mpcdi)              \
  X(warp_meshes)        \
  X(corrections)        \
  X(terrain)            \
  X(volumes)            \
  X(models)

#define X(name) void fuzz_##name(struct reader input);
FUZZ_TARGETS(X)
#undef X

// An input of several messages has these bytes between them, so that each can grow and shrink.
#define SEPARATOR "\xff--\xff"

// Replaces `part` with the next one, in a block of just its size, so that reading past it is
// caught. Start with zero. At the end it frees the last and returns false.
bool next_part(struct reader *input, struct reader *part);

// The next part as text, which the caller frees.
struct bytes next_text(struct reader *input);

// A file in memory. The caller closes it.
int memory_file(const void *data, size_t size);

// Parses an event and checks its promises.
bool take_event(const cJSON *json, enum role role, struct error *error);
