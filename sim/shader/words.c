#include "sim/shader/words.h"

#include "protocol/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CALL_LIMIT = 400 }; // bytes

#define SPACES " \t\n\v\f"
#define WORD_BYTES "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789"

static const char *const replacements[][2] = {
    {"main", "isf_main"},
    {"gl_FragColor", "isf_FragColor"},
    {"gl_FragData", "isf_FragData"},
    {"gl_TexCoord", "vec4[1](vec4(isf_FragNormCoord, 0.0, 1.0))"},
    {"gl_Vertex", "isf_corner()"},
    {"ftransform", "isf_corner"},
    {"vv_FragNormCoord", "isf_FragNormCoord"},
    {"vv_vertShaderInit", "isf_vertShaderInit"},
    {"attribute", "in"},
    {"texture2D", "texture"},
    {"texture2DRect", "IMG_PIXEL"},
    {"texture2DProj", "textureProj"},
    {"texture2DLod", "textureLod"},
    {"texture2DLodEXT", "textureLod"},
    {"texture2DGradEXT", "textureGrad"},
    {"sampler2DRect", "sampler2D"},
};

// Free in GLSL 1.20 or ES, or let pass by drivers, and of no use to a shader of this kind in 4.30.
static const char taken_words[] =
    " active buffer coherent common filter half input output partition patch precise readonly"
    " resource restrict sample shared subroutine superp writeonly noise1 noise2 noise3 noise4 ";
// These are ordinary names unless a bracket, or another word, follows.
static const char taken_functions[] = " texture layout ", taken_qualifiers[] = " smooth flat ";
static const char fitted_images[] = " inputImage startImage endImage ";

struct word {
  const char *text;
  size_t length; // 0 at the end
};

// A number counts as a word too, so that its letters start none.
static struct word next_word(const char *text) {
  text += strcspn(text, WORD_BYTES);
  return (struct word){text, strspn(text, WORD_BYTES)};
}

static bool is(struct word word, const char *text) {
  return !strncmp(word.text, text, word.length) && !text[word.length];
}

static bool is_among(struct word word, const char *list) {
  for (struct word item = next_word(list); item.length; item = next_word(item.text + item.length))
    if (item.length == word.length && !memcmp(item.text, word.text, word.length))
      return true;
  return false;
}

static bool is_host_directive(const char *text) {
  if (*text != '#')
    return false;
  const char *name = text + 1 + strspn(text + 1, " \t");
  return is_among((struct word){name, strspn(name, WORD_BYTES)}, "version extension");
}

void words_strip(const char *text, struct bytes *out) {
  bytes_extend(out, 0);
  while (*text) {
    const char *end = NULL;
    if (!strncmp(text, "//", 2) || is_host_directive(text))
      end = text + strcspn(text, "\n");
    else if (!strncmp(text, "/*", 2) && (end = strstr(text + 2, "*/")))
      end += 2;
    else if (!strncmp(text, "\xc2\xa0", 2)) // a web page's space, which comes along when pasting
      end = text + 2;
    if (!end) {
      // An open comment is left for the compiler to report.
      size_t length = strncmp(text, "/*", 2) ? 1 : strlen(text);
      bytes_append(out, text, length);
      text += length;
      continue;
    }
    bytes_append(out, " ", 1);
    for (; text < end; text++)
      if (*text == '\n')
        bytes_append(out, "\n", 1);
  }
}

bool words_have(const char *code, const char *wanted) {
  for (struct word word = next_word(code); word.length; word = next_word(word.text + word.length))
    if (is(word, wanted))
      return true;
  return false;
}

bool words_have_prefix(const char *code, const char *prefix) {
  for (struct word word = next_word(code); word.length; word = next_word(word.text + word.length))
    if (!strncmp(word.text, prefix, strlen(prefix)))
      return true;
  return false;
}

static bool is_taken(struct word word) {
  const char *after = word.text + word.length + strspn(word.text + word.length, SPACES);
  return is_among(word, taken_words) || (is_among(word, taken_functions) && *after != '(') ||
         (is_among(word, taken_qualifiers) &&
          !(next_word(after).text == after && is_among(next_word(after), "in out varying")));
}

// GLSL leaves a negative number's power undefined, but where many shaders are written it works for
// a whole exponent that is spelt out. Every compiler gets squares right. A base that assigns is
// left alone, since an odd power names it twice.
static const char *whole_power(const char *call) {
  int depth = 0;
  for (const char *at = call; *at && *at != '\n' && at < call + CALL_LIMIT; at++) {
    depth += (*at == '(') - (*at == ')');
    if ((!depth && *at != ' ') || *at == '=' || !strncmp(at, "++", 2) || !strncmp(at, "--", 2))
      break;
    if (depth != 1 || *at != ',')
      continue;
    char *end;
    double exponent = strtod(at + 1, &end);
    if (end[strspn(end, "f ")] != ')' || !(exponent >= 3) || fmod(exponent, 1) != 0)
      break;
    return fmod(exponent, 2) != 0 ? "isf_oddPower" : "isf_evenPower";
  }
  return NULL;
}

static const char *replacement_of(struct word word, struct rewriting how) {
  if (is(word, "pow"))
    return whole_power(word.text + word.length);
  if (is(word, "varying"))
    return how.is_vertex ? "out" : "in";
  if (how.fits_images && is(word, "IMG_PIXEL") &&
      is_among(next_word(word.text + word.length), fitted_images))
    return "isf_fittedPixel";
  for (size_t i = 0; i < COUNT_OF(replacements); i++)
    if (is(word, replacements[i][0]))
      return replacements[i][1];
  return NULL;
}

void words_rewrite(const char *code, struct rewriting how, struct bytes *out) {
  for (struct word word = next_word(code);; word = next_word(code)) {
    bytes_append(out, code, (size_t)(word.text - code));
    if (!word.length)
      return;
    const char *replacement = replacement_of(word, how);
    if (replacement)
      bytes_print(out, "%s", replacement);
    else
      bytes_print(out, "%s%.*s", is_taken(word) ? RENAMED : "", (int)word.length, word.text);
    code = word.text + word.length;
  }
}

void words_rename(const char *name, struct bytes *out) {
  words_rewrite(name, (struct rewriting){0}, out);
}

void words_restore(char *message) {
  static const char *const pairs[][2] = {
      {RENAMED, ""}, {"isf_main", "main"}, {"isf_FragColor", "gl_FragColor"}};
  for (size_t i = 0; i < COUNT_OF(pairs); i++) {
    size_t ours = strlen(pairs[i][0]), theirs = strlen(pairs[i][1]); // theirs are shorter
    for (char *at = message; (at = strstr(at, pairs[i][0]));) {
      memcpy(at, pairs[i][1], theirs);
      memmove(at + theirs, at + ours, strlen(at + ours) + 1);
    }
  }
}
