#include "sim/shapes/grammar.h"

#include "protocol/support/memory.h"
#include "protocol/support/text.h"

#include <ctype.h>
#include <string.h>

#define COMMANDS "+-&^\\/|[]!*"
#define RULE_ENDS ";,\n"

// A piece of the user's text. Positions count characters, from 1.
struct cursor {
  const char *at, *end;
  int position;
};

static bool skip(struct cursor *cursor, const char *word) {
  size_t size = strlen(word);
  if (size > (size_t)(cursor->end - cursor->at) || memcmp(cursor->at, word, size) != 0)
    return false;
  cursor->at += size;
  cursor->position += (unsigned char)word[0] < 128 ? (int)size : 1;
  return true;
}

// Returns whether anything is left.
static bool skip_spaces(struct cursor *cursor) {
  while (skip(cursor, " ") || skip(cursor, "\t") || skip(cursor, "\r") || skip(cursor, "\n") ||
         skip(cursor, "\u00a0") || skip(cursor, "\ufeff"))
    ;
  return cursor->at < cursor->end;
}

static bool read_symbol(struct cursor *cursor, char *symbol, struct error *error) {
  // Rules copied from books have printers' signs.
  if (skip(cursor, "−") || skip(cursor, "–")) {
    *symbol = '-';
    return true;
  }
  *symbol = *cursor->at;
  if (!isalnum((unsigned char)*symbol) && !strchr(COMMANDS, *symbol)) {
    char shown[5] = {0};
    size_t size = text_character_length((const uint8_t *)cursor->at, cursor->end - cursor->at);
    memcpy(shown, cursor->at, LARGER(size, 1));
    text_make_printable(shown);
    return REFUSE(error, ERROR_BAD_VALUE,
                  "position %d: '%s' is no symbol; use letters, digits and %s", cursor->position,
                  shown, COMMANDS);
  }
  cursor->at++;
  cursor->position++;
  return true;
}

// Brackets must pair up within each word, so that they do in all that grows from them.
static bool read_word(struct cursor *cursor, char *word, struct error *error) {
  int depth = 0, opened = 0;
  for (; skip_spaces(cursor); word++) {
    int position = cursor->position;
    if (!read_symbol(cursor, word, error))
      return false;
    if (*word == '[' && !depth++)
      opened = position;
    if (*word == ']' && !depth--)
      return REFUSE(error, ERROR_BAD_VALUE, "position %d: this ']' has no '['", position);
  }
  *word = '\0';
  return !depth || REFUSE(error, ERROR_BAD_VALUE, "position %d: this '[' is never closed", opened);
}

static bool read_rule(struct grammar *grammar, struct cursor *cursor, size_t *used,
                      struct error *error) {
  char head;
  if (!read_symbol(cursor, &head, error))
    return false;
  if (head == '[' || head == ']')
    return REFUSE(error, ERROR_BAD_VALUE, "position 1: a bracket cannot have a rule");
  if (grammar->rules[(int)head] >= 0)
    return REFUSE(error, ERROR_BAD_VALUE, "position 1: %c has a rule already", head);
  skip_spaces(cursor);
  if (!skip(cursor, "->") && !skip(cursor, "=>") && !skip(cursor, "→") && !skip(cursor, "=") &&
      !skip(cursor, ":"))
    return REFUSE(error, ERROR_BAD_VALUE, "position %d: expected '=' after one symbol, as in F=FF",
                  cursor->position);
  char *body = grammar->bodies + *used;
  if (!read_word(cursor, body, error))
    return false;
  grammar->rules[(int)head] = (int16_t)*used;
  *used += strlen(body) + 1;
  return true;
}

bool grammar_parse(struct grammar *grammar, const char *axiom, const char *rules,
                   struct error *error) {
  memset(grammar->rules, -1, sizeof grammar->rules);
  if (!read_word(&(struct cursor){axiom, axiom + strlen(axiom), 1}, grammar->axiom, error))
    return REFUSE_IN(error, "axiom");
  size_t used = 0;
  for (int number = 1; *rules;) {
    struct cursor cursor = {rules, rules + strcspn(rules, RULE_ENDS)};
    rules = cursor.end + (*cursor.end != '\0');
    if (!skip_spaces(&cursor))
      continue;
    param_text whole = {0};
    char shown[48];
    memcpy(whole, cursor.at, cursor.end - cursor.at);
    text_copy(shown, sizeof shown, whole);
    text_make_printable(shown);
    cursor.position = 1;
    if (!read_rule(grammar, &cursor, &used, error))
      return REFUSE_IN(error, "rule %d \"%s\"", number, shown);
    number++;
  }
  return true;
}

double grammar_count(const struct grammar *grammar, int generations, double counts[SYMBOL_COUNT]) {
  memset(counts, 0, SYMBOL_COUNT * sizeof *counts);
  for (const char *symbol = grammar->axiom; *symbol; symbol++)
    counts[(int)*symbol]++;
  double work = (double)strlen(grammar->axiom);
  while (generations--) {
    double next[SYMBOL_COUNT] = {0};
    for (int head = 0; head < SYMBOL_COUNT; head++) {
      if (grammar->rules[head] < 0) {
        next[head] += counts[head];
        continue;
      }
      for (const char *symbol = grammar->bodies + grammar->rules[head]; *symbol; symbol++) {
        next[(int)*symbol] += counts[head];
        work += counts[head];
      }
    }
    memcpy(counts, next, sizeof next);
  }
  return work;
}

static void walk(const struct grammar *grammar, const char *word, int generations,
                 void (*visit)(void *, char), void *context) {
  for (; *word; word++) {
    int body = grammar->rules[(int)*word];
    if (generations && body >= 0)
      walk(grammar, grammar->bodies + body, generations - 1, visit, context);
    else
      visit(context, *word);
  }
}

void grammar_walk(const struct grammar *grammar, int generations,
                  void (*visit)(void *context, char symbol), void *context) {
  walk(grammar, grammar->axiom, generations, visit, context);
}
