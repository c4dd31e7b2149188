#include "sim/shapes/plant.h"
#include "sim/shapes/sizing.h"
#include "sim/shapes/turtle.h"

// Symbols in all generations together. It bounds rules that grow much and draw little.
#define SYMBOL_LIMIT 2e7

#define PARAMS_STRUCT struct lsystem_params
static const struct param rows[] = {
    {PARAM(axiom), PARAM_TEXT, "X", 0, 0, "", "The word that it grows from", .rebuild = true},
    {PARAM(rules), PARAM_TEXT, "X=F[&X*]/////[&X*]/////F[&X*]!X; F=FG", 0, 0, "",
     "What each symbol becomes, with semicolons between", .rebuild = true},
    {PARAM(iterations), PARAM_INTEGER, "4", 0, 40, "", "Times that the rules are applied",
     .rebuild = true},
    {PARAM(angle), PARAM_NUMBER, "27", -180, 180, "°", "How far each turn goes", .rebuild = true},
    {PARAM(jitter), PARAM_NUMBER, "0", 0, 1, "", "Share of each turn that is left to chance",
     .rebuild = true},
    {PARAM(thickness), PARAM_NUMBER, "0.02", 0.0005, 0.5, "",
     "Width of the first stem against the whole", .rebuild = true},
    {PARAM(thinning), PARAM_NUMBER, "0.7", 0.1, 1, "", "Scales the width at each [ and !",
     .rebuild = true},
    {PARAM(shortening), PARAM_NUMBER, "1", 0.1, 1, "", "Scales the step at each [",
     .rebuild = true},
    {PARAM(sides), PARAM_INTEGER, "6", 3, 64, "", "Edges round a stem", .rebuild = true},
    {PARAM(leaf_size), PARAM_NUMBER, "0.06", 0.001, 1, "", "Length of a leaf against the whole",
     .rebuild = true},
    {PARAM(bark), PARAM_COLOR, "#8a7358", 0, 0, "", "Colour of the stems", .rebuild = true},
    {PARAM(foliage), PARAM_COLOR, "#5c8f3a", 0, 0, "", "Colour of the leaves", .rebuild = true},
};

static bool check_size(const struct grammar *grammar, const struct lsystem_params *params,
                       struct error *error) {
  double counts[SYMBOL_COUNT], work = grammar_count(grammar, params->iterations, counts);
  // At most, each step is a tube of its own.
  double triangles = (counts['F'] + counts['G']) * sweep_triangles(2, params->sides) +
                     counts['*'] * LEAF_TRIANGLES;
  return shape_check_triangles(triangles, "lower iterations or sides", error) &&
         (work <= SYMBOL_LIMIT ||
          REFUSE(error, ERROR_TOO_LARGE,
                 "the rules would make %.10g symbols, and the limit is %.0f; lower iterations",
                 work, SYMBOL_LIMIT));
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct lsystem_params *params = request->params;
  struct grammar grammar;
  if (!grammar_parse(&grammar, params->axiom, params->rules, error) ||
      !check_size(&grammar, params, error))
    return false;
  float extent = turtle_measure(&grammar, params, request->seed);
  if (extent == 0)
    return REFUSE(error, ERROR_BAD_VALUE,
                  "after %d iterations the word has no F or G, which are the symbols that draw",
                  params->iterations);
  turtle_draw(&grammar, params, request->seed, extent, mesh);
  mesh_fit(mesh, shape_longest_side(request));
  mesh->has_color = true;
  return true;
}

const struct shape_type lsystem_shape = {
    "lsystem", "A plant or curve grown from rewriting rules; the size is its longest side",
    PARAM_TABLE(rows), build};
