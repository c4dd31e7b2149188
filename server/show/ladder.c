#include "server/show/ladder.h"

#include "protocol/support/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

const char *const quality_names[] = {"low", "medium", "high", "ultra", NULL};

bool quality_find(const char *name, enum quality *level) {
  for (int i = 0; i < QUALITY_COUNT; i++) {
    if (!strcmp(name, quality_names[i])) {
      *level = (enum quality)i;
      return true;
    }
  }
  return false;
}

static void *value_in_spec(const struct scene_spec *spec, struct param_place place) {
  return (char *)scene_spec_values(spec, place.group) + place.param->offset;
}

static void *value_in_row(const struct ladder_row *row, int level) {
  assert(level >= 0 && level < QUALITY_COUNT);
  return row->values + (size_t)level * param_size(row->place.param);
}

void ladder_init(struct ladder *ladder, const struct scene_spec rungs[QUALITY_COUNT]) {
  *ladder = (struct ladder){0};
  for (struct param_place place = {0}; scene_spec_next(rungs, &place);) {
    bool alike = true;
    for (int level = 1; level < QUALITY_COUNT; level++)
      alike &= param_equal(place.param, scene_spec_values(rungs, place.group),
                           scene_spec_values(&rungs[level], place.group));
    if (alike)
      continue;
    size_t size = param_size(place.param);
    ladder->rows = reallocate(ladder->rows, (size_t)ladder->row_count + 1, sizeof *ladder->rows);
    struct ladder_row *row = &ladder->rows[ladder->row_count++];
    *row = (struct ladder_row){place, .values = allocate(QUALITY_COUNT, size)};
    for (int level = 0; level < QUALITY_COUNT; level++)
      memcpy(value_in_row(row, level), value_in_spec(&rungs[level], place), size);
  }
}

void ladder_free(struct ladder *ladder) {
  for (int i = 0; i < ladder->row_count; i++)
    free(ladder->rows[i].values);
  free(ladder->rows);
  *ladder = (struct ladder){0};
}

void ladder_apply(const struct ladder *ladder, enum quality level, struct scene_spec *spec) {
  for (int i = 0; i < ladder->row_count; i++) {
    const struct ladder_row *row = &ladder->rows[i];
    if (!row->pinned)
      memcpy(value_in_spec(spec, row->place), value_in_row(row, (int)level),
             param_size(row->place.param));
  }
}

static struct ladder_row *find_row(const struct ladder *ladder, struct param_place place) {
  for (int i = 0; i < ladder->row_count; i++)
    if (ladder->rows[i].place.group == place.group && ladder->rows[i].place.param == place.param)
      return &ladder->rows[i];
  return NULL;
}

void ladder_follow_code(struct ladder *ladder, const struct scene_spec *spec, int group) {
  const struct user_code *code = spec->groups[group].code;
  for (int i = ladder->row_count - 1; i >= 0; i--) {
    struct ladder_row *row = &ladder->rows[i];
    if (row->place.group != group)
      continue;
    row->place.param = params_find(&code->table, row->place.param->name);
    if (!row->place.param || row->place.param >= code->table.rows + code->first_own_row) {
      free(row->values);
      *row = ladder->rows[--ladder->row_count];
    }
  }
}

void ladder_pin(struct ladder *ladder, struct param_place place) {
  struct ladder_row *row = find_row(ladder, place);
  if (row)
    row->pinned = true;
}

bool ladder_decides(const struct ladder *ladder, struct param_place place) {
  const struct ladder_row *row = find_row(ladder, place);
  return row && !row->pinned;
}

bool ladder_size_is_pinned(const struct ladder *ladder) {
  for (int i = 0; i < ladder->row_count; i++)
    if (ladder->rows[i].pinned && ladder->rows[i].place.param->rebuild)
      return true;
  return false;
}

enum quality ladder_next(const struct ladder *ladder, enum quality level, int direction) {
  assert(direction == 1 || direction == -1);
  for (int other = (int)level + direction; other >= 0 && other < QUALITY_COUNT;
       other += direction) {
    for (int i = 0; i < ladder->row_count; i++) {
      const struct ladder_row *row = &ladder->rows[i];
      if (!row->pinned && memcmp(value_in_row(row, other), value_in_row(row, (int)level),
                                 param_size(row->place.param)) != 0)
        return (enum quality)other;
    }
  }
  return level;
}
