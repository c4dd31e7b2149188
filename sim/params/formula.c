#include "sim/params/formula.h"

#include "protocol/support/choices.h"
#include "protocol/support/memory.h"
#include "protocol/support/random.h"
#include "protocol/support/text.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Name, arguments, and its value from the arguments a, b and c.
#define OPERATIONS(X)                           \
  X(NUMBER, "", 0, step->number)                \
  X(NEGATE, "", 1, -a)                          \
  X(ADD, "", 2, a + b)                          \
  X(SUBTRACT, "", 2, a - b)                     \
  X(MULTIPLY, "", 2, (a) * (b))                 \
  X(DIVIDE, "", 2, a / b)                       \
  X(POWER, "", 2, pow(a, b))                    \
  X(VARIABLE, "", 0, values[(int)step->number]) \
  X(HALF_TURN, "pi", 0, M_PI)                   \
  X(SINE, "sin", 1, sin(a))                     \
  X(COSINE, "cos", 1, cos(a))                   \
  X(TANH, "tanh", 1, tanh(a))                   \
  X(EXP, "exp", 1, exp(a))                      \
  X(LOG, "log", 1, log(a))                      \
  X(ROOT, "sqrt", 1, sqrt(a))                   \
  X(ABSOLUTE, "abs", 1, fabs(a))                \
  X(FLOOR, "floor", 1, floor(a))                \
  X(CEILING, "ceil", 1, ceil(a))                \
  X(ROUND, "round", 1, round(a))                \
  X(RAISE, "pow", 2, pow(a, b))                 \
  X(LEAST, "min", 2, fmin(a, b))                \
  X(GREATEST, "max", 2, fmax(a, b))             \
  X(NOISE, "noise", 2, noise(a, b, seed))       \
  X(SMOOTHSTEP, "smoothstep", 3, ease((c - a) / (b - a)))

#define X(constant, name, arguments, value) constant,
enum { OPERATIONS(X) };
#undef X

#define X(constant, name, arguments, value) {name, arguments},
static const struct {
  const char *name;
  int arguments;
} operations[] = {OPERATIONS(X)};
#undef X

struct parser {
  struct formula *formula;
  const char *at;
  const char *const *names;
  struct error *error;
};

static bool take(struct parser *parser, char symbol) {
  while (isspace((unsigned char)*parser->at))
    parser->at++;
  bool found = *parser->at == symbol;
  parser->at += found && symbol;
  return found;
}

static bool expected(struct parser *parser, const char *what) {
  return REFUSE(parser->error, ERROR_BAD_VALUE, "expected %s", what);
}

static bool emit(struct parser *parser, int operation, double number) {
  parser->formula->steps[parser->formula->count++] = (struct formula_step){operation, number};
  return true;
}

static bool parse_sum(struct parser *parser);

static bool parse_call(struct parser *parser, int operation) {
  int arguments = operations[operation].arguments;
  for (int i = 0; i < arguments; i++) {
    if (!take(parser, i ? ',' : '('))
      return REFUSE(parser->error, ERROR_BAD_VALUE, "expected '%c', as %s takes %d", i ? ',' : '(',
                    operations[operation].name, arguments);
    if (!parse_sum(parser))
      return false;
  }
  return (!arguments || take(parser, ')') || expected(parser, "')'")) && emit(parser, operation, 0);
}

static bool parse_name(struct parser *parser) {
  char name[64];
  bool marked = *parser->at == '$';
  int length = marked;
  while (isalpha((unsigned char)parser->at[length]) || parser->at[length] == '_' ||
         (marked && isdigit((unsigned char)parser->at[length])))
    length++;
  snprintf(name, sizeof name, "%.*s", length, parser->at);
  struct choices choices = {.given = name};
  for (int i = 0; parser->names[i]; i++) {
    if (!(marked ? strcmp : strcasecmp)(name, parser->names[i])) {
      parser->at += length;
      return emit(parser, VARIABLE, i);
    }
    choices_add(&choices, parser->names[i]);
  }
  for (int i = HALF_TURN; i < (int)COUNT_OF(operations); i++) {
    if (!strcasecmp(name, operations[i].name)) {
      parser->at += length;
      return parse_call(parser, i);
    }
    choices_add(&choices, operations[i].name);
  }
  choices_explain(&choices, "name", parser->error);
  return false;
}

static bool parse_atom(struct parser *parser) {
  if (take(parser, '('))
    return parse_sum(parser) && (take(parser, ')') || expected(parser, "')'"));
  if (isalpha((unsigned char)*parser->at) || *parser->at == '$')
    return parse_name(parser);
  if (!isdigit((unsigned char)parser->at[*parser->at == '.']))
    return expected(parser, "a number, a name or '('");
  char *end;
  double number = strtod(parser->at, &end);
  parser->at = end;
  return emit(parser, NUMBER, number);
}

static bool parse_power(struct parser *parser) {
  if (take(parser, '-'))
    return parse_power(parser) && emit(parser, NEGATE, 0);
  take(parser, '+');
  return parse_atom(parser) &&
         (!take(parser, '^') || (parse_power(parser) && emit(parser, POWER, 0)));
}

static bool parse_product(struct parser *parser) {
  bool ok = parse_power(parser), times;
  while (ok && ((times = take(parser, '*')) || take(parser, '/')))
    ok = parse_power(parser) && emit(parser, times ? MULTIPLY : DIVIDE, 0);
  return ok;
}

static bool parse_sum(struct parser *parser) {
  bool ok = parse_product(parser), plus;
  while (ok && ((plus = take(parser, '+')) || take(parser, '-')))
    ok = parse_product(parser) && emit(parser, plus ? ADD : SUBTRACT, 0);
  return ok;
}

bool formula_parse(struct formula *formula, const param_text text, const char *const *names,
                   struct error *error) {
  struct parser parser = {formula, text, names, error};
  formula->count = 0;
  return (parse_sum(&parser) &&
          (take(&parser, '\0') || expected(&parser, "one of + - * / ^, or the end"))) ||
         REFUSE_IN(error, "position %d", (int)(parser.at - text) + 1);
}

static double ease(double share) {
  share = fmin(fmax(share, 0), 1);
  return share * share * (3 - 2 * share);
}

// Random heights from -1 to 1 at whole coordinates, joined smoothly.
static double noise(double x, double z, uint64_t seed) {
  if (!(fabs(x) < 1e9 && fabs(z) < 1e9))
    return NAN;
  double sum = 0;
  for (int corner = 0; corner < 4; corner++) {
    int column = (int)floor(x) + corner % 2, row = (int)floor(z) + corner / 2;
    uint64_t random = seed ^ ((uint64_t)(uint32_t)column << 32 | (uint32_t)row);
    sum += random_between(&random, -1, 1) * ease(1 - fabs(x - column)) * ease(1 - fabs(z - row));
  }
  return sum;
}

double formula_value(const struct formula *formula, const double *values, uint64_t seed) {
  // Three slots are read at every step, whatever it needs.
  double stack[COUNT_OF(formula->steps) + 3];
  memset(stack, 0, (formula->count + 3) * sizeof *stack);
  double *top = stack;
  for (const struct formula_step *step = formula->steps; step < formula->steps + formula->count;
       step++) {
    top -= operations[step->operation].arguments;
    double a = top[0], b = top[1], c = top[2];
    switch (step->operation) {
#define X(constant, name, arguments, value) \
  case constant:                            \
    *top++ = (value);                       \
    break;
      OPERATIONS(X)
#undef X
    }
  }
  return stack[0];
}

// Turns each text under `json` into a number, in place.
static bool work_out(const struct param *param, cJSON *json, const struct formula_scope *scope,
                     struct error *error) {
  for (cJSON *item = cJSON_IsArray(json) ? json->child : NULL; item; item = item->next)
    if (!work_out(param, item, scope, error))
      return false;
  if (!cJSON_IsString(json))
    return true;
  struct formula formula;
  param_text text;
  struct json_excerpt excerpt = json_excerpt(json);
  if (!text_copy(text, sizeof text, json->valuestring))
    return REFUSE(error, ERROR_TOO_LARGE, "a formula may have %zu bytes", sizeof text - 1);
  if (!formula_parse(&formula, text, scope->names, error))
    return REFUSE_IN(error, "expected %s, or a formula, got %s",
                     param->type == PARAM_SWITCH ? "true or false" : "a number", excerpt.text);
  double value = formula_value(&formula, scope->values, 0);
  if (isnan(value))
    return REFUSE(error, ERROR_BAD_VALUE, "the formula %s has no value here", excerpt.text);
  value = param->type == PARAM_SWITCH ? value > 0 : CLAMPED(value, param->low, param->high);
  cJSON_free(json->valuestring);
  json->valuestring = NULL;
  json->type = cJSON_Number;
  cJSON_SetNumberValue(json, param->type == PARAM_INTEGER ? round(value) : value);
  return true;
}

bool param_read_formulas(const struct param *param, void *values, const cJSON *json,
                         const char *beside, const struct formula_scope *scope,
                         struct error *error) {
  bool is_numeric = param->type == PARAM_NUMBER || param->type == PARAM_INTEGER ||
                    param->type == PARAM_SWITCH || param->type == PARAM_VECTOR ||
                    param->type == PARAM_POINTS;
  if (!scope || !is_numeric || param->choice_numbers)
    return param_read(param, values, json, beside, error);
  cJSON *numbers = cJSON_Duplicate(json, true);
  bool ok =
      work_out(param, numbers, scope, error) && param_read(param, values, numbers, beside, error);
  cJSON_Delete(numbers);
  return ok;
}
