#include "protocol/support/choices.h"

#include "protocol/support/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static bool same_letter(char a, char b) {
  return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Insertions, deletions, changes and swaps of neighbours, ignoring case.
static size_t edit_distance(const char *a, const char *b) {
  size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
  unsigned char cost[LONGEST + 1][LONGEST + 1] = {0};
  for (size_t i = 0; i <= rows; i++) {
    for (size_t j = 0; j <= columns; j++) {
      int best = (int)(i + j);
      if (i && j) {
        best = SMALLER(cost[i - 1][j], cost[i][j - 1]) + 1;
        best = SMALLER(best, cost[i - 1][j - 1] + !same_letter(a[i - 1], b[j - 1]));
      }
      if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) && same_letter(a[i - 2], b[j - 1]))
        best = SMALLER(best, cost[i - 2][j - 2] + 1);
      cost[i][j] = (unsigned char)best;
    }
  }
  return cost[rows][columns];
}

void choices_add(struct choices *choices, const char *name) {
  size_t used = strlen(choices->list);
  snprintf(choices->list + used, sizeof choices->list - used, "%s%s", used ? ", " : "", name);
  size_t distance = edit_distance(choices->given, name);
  size_t tolerated = CLAMPED(strlen(name) / 3, 1, 3);
  if (distance <= tolerated && (!choices->nearest || distance < choices->nearest_distance)) {
    choices->nearest = name;
    choices->nearest_distance = distance;
  }
}

void choices_explain(const struct choices *choices, const char *kind, struct error *error) {
  char hint[160] = ".";
  if (choices->nearest)
    snprintf(hint, sizeof hint, "; did you mean \"%s\"?", choices->nearest);
  error_set(error, ERROR_UNKNOWN_NAME, "unknown %s \"%.80s\"%s %s%s", kind, choices->given, hint,
            choices->list[0] ? "Allowed: " : "There are none.", choices->list);
}
