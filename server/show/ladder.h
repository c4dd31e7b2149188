// A scene's sizes at each level of quality. It holds only the values that differ between levels.
#pragma once

#include "sim/engine/scene_spec.h"

enum quality { QUALITY_LOW, QUALITY_MEDIUM, QUALITY_HIGH, QUALITY_ULTRA, QUALITY_COUNT };

// Ends with NULL.
extern const char *const quality_names[];

// False if no level has that name.
bool quality_find(const char *name, enum quality *level);

struct ladder_row {
  struct param_place place;
  bool pinned;     // somebody has chosen its value, which no level then changes
  uint8_t *values; // one for each level
};

// Zero is a ladder whose levels are all alike.
struct ladder {
  struct ladder_row *rows;
  int row_count;
  bool automatic; // the scene has a "quality" key, and no flag names a level
};

// `rungs` are copies of one spec, each with a level's values.
void ladder_init(struct ladder *ladder, const struct scene_spec rungs[QUALITY_COUNT]);
void ladder_free(struct ladder *ladder);

// Gives the spec, or any copy of it, that level's values.
void ladder_apply(const struct ladder *ladder, enum quality level, struct scene_spec *spec);

// After a group has been given another user's file, while the former is still held: forgets the
// rows that came from that one.
void ladder_follow_code(struct ladder *ladder, const struct scene_spec *spec, int group);

void ladder_pin(struct ladder *ladder, struct param_place place);

// Whether the level still decides this value.
bool ladder_decides(const struct ladder *ladder, struct param_place place);

// Whether somebody has chosen one of its sizes, as opposed to a value that changes live.
bool ladder_size_is_pinned(const struct ladder *ladder);

// The nearest level above (`direction` 1) or below (-1) that differs from `level`, or else `level`.
enum quality ladder_next(const struct ladder *ladder, enum quality level, int direction);
