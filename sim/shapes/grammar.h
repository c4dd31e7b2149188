// An L-system's axiom and rules, and the word that they grow.
#pragma once

#include "sim/params/param.h"

enum { SYMBOL_COUNT = 128 };

struct grammar {
  param_text axiom;
  param_text bodies;           // each ends with a NUL
  int16_t rules[SYMBOL_COUNT]; // where a symbol's body starts, or -1
};

// Rules such as "X = F[+X]F; F = FF". Errors name the rule and the position in it.
bool grammar_parse(struct grammar *grammar, const char *axiom, const char *rules,
                   struct error *error);

// How many of each symbol the word has, without growing it. Returns the length of all generations
// together, which is the work of a walk.
double grammar_count(const struct grammar *grammar, int generations, double counts[SYMBOL_COUNT]);

// Calls `visit` for each symbol of the word in turn, without storing it.
void grammar_walk(const struct grammar *grammar, int generations,
                  void (*visit)(void *context, char symbol), void *context);
