// Reads a user's GLSL word by word, and rewrites what older versions say otherwise than 4.30.
#pragma once

#include "protocol/support/bytes.h"

// What stands before a name that 4.30 has since taken for itself.
#define RENAMED "isf_word_"

// Appends the code with its comments, #version and #extension lines blanked. Every line keeps its
// number.
void words_strip(const char *text, struct bytes *out);

// Below, `code` has been stripped.

bool words_have(const char *code, const char *word);
bool words_have_prefix(const char *code, const char *prefix);

struct rewriting {
  bool is_vertex;
  bool
      fits_images; // IMG_PIXEL of a filter's or a transition's input counts in the picture's texels
};

// Appends it for GLSL 4.30, with main() as isf_main().
void words_rewrite(const char *code, struct rewriting how, struct bytes *out);

// Appends a variable's name as words_rewrite() leaves it.
void words_rename(const char *name, struct bytes *out);

// Turns the names in a compiler's message back into the user's own.
void words_restore(char *message);
