// Disjoint sets of the numbers below a count. Each group is named by its lowest member.
#pragma once

#include "protocol/support/memory.h"

#include <stdint.h>

// Every number starts alone. The caller frees the array.
static inline uint32_t *groups_create(uint32_t count) {
  uint32_t *groups = allocate(count, sizeof *groups);
  for (uint32_t i = 0; i < count; i++)
    groups[i] = i;
  return groups;
}

static inline uint32_t groups_find(uint32_t *groups, uint32_t member) {
  while (groups[member] != member) {
    groups[member] = groups[groups[member]];
    member = groups[member];
  }
  return member;
}

static inline void groups_join(uint32_t *groups, uint32_t a, uint32_t b) {
  a = groups_find(groups, a);
  b = groups_find(groups, b);
  groups[LARGER(a, b)] = SMALLER(a, b);
}
