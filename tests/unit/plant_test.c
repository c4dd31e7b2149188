#include "sim/geometry/topology.h"
#include "sim/shapes/grammar.h"
#include "sim/shapes/tree.h"
#include "tests/unit/shape_testing.h"

static void spell(void *word, char symbol) {
  bytes_append(word, &symbol, 1);
}

static void assert_grows(const char *axiom, const char *rules, int generations,
                         const char *expected) {
  struct grammar grammar;
  struct error error;
  struct bytes word = {0};
  double counts[SYMBOL_COUNT];
  assert_ok(grammar_parse(&grammar, axiom, rules, &error));
  grammar_walk(&grammar, generations, spell, &word);
  assert_string_equal((char *)word.data, expected);
  grammar_count(&grammar, generations, counts);
  for (; *expected; expected++)
    counts[(int)*expected]--;
  for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++)
    assert_near(counts[symbol], 0, 0);
  bytes_free(&word);
}

TEST(rules_rewrite_all_symbols_at_once) {
  assert_grows("A", "A=AB;B=A", 5, "ABAABABAABAAB"); // Lindenmayer's algae
  assert_grows("0", "1=11, 0=1[0]0", 2, "11[1[0]0]1[0]0");
  assert_grows("FXF", "X=", 1, "FF");
  assert_grows("\ufeff F ", "\r\n F → F−G\r\nG -> +F;;", 2, "F-G-+F");
}

TEST(a_bad_rule_is_named_with_its_position) {
  const char *cases[][2] = {
      {"rules=F=FF; X=F[+X", "rule 2 \"X=F[+X\": position 4: this '[' is never closed"},
      {"rules=X=F]", "rule 1 \"X=F]\": position 4: this ']' has no '['"},
      {"rules=X→Fé", "position 4: 'é' is no symbol"},
      {"rules=FF=F", "position 2: expected '='"},
      {"rules=F=F;F=G", "rule 2 \"F=G\": position 1: F has a rule already"},
      {"rules=[=F", "a bracket cannot have a rule"},
      {"axiom=F(2)", "axiom: position 2: '(' is no symbol"},
      {"axiom=AB", "no F or G"},
  };
  struct mesh mesh;
  struct error error;
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(shape_try("lsystem", SETTINGS(cases[i][0]), &mesh, &error), ERROR_BAD_VALUE,
                   cases[i][1]);
}

// Any of these would run for years if it were built first.
TEST(what_would_pass_a_limit_is_refused_unbuilt) {
  struct mesh mesh;
  struct error error;
  assert_refused(shape_try("lsystem", SETTINGS("axiom=F", "rules=F=FFFFFFFFFF", "iterations=30"),
                           &mesh, &error),
                 ERROR_TOO_LARGE, "2.4e+31 triangles, and the limit is 4000000");
  assert_refused(
      shape_try("lsystem", SETTINGS("axiom=FX", "rules=X=XXX", "iterations=40"), &mesh, &error),
      ERROR_TOO_LARGE, "symbols");
  assert_refused(shape_try("tree", SETTINGS("levels=12", "branches=8"), &mesh, &error),
                 ERROR_TOO_LARGE, "lower levels");
}

TEST(the_turtle_draws_known_curves) {
  struct mesh koch = shape_made("lsystem", SETTINGS("axiom=F", "rules=F=F+F--F+F", "angle=60",
                                                    "iterations=3", "thickness=0.0005", "size=3"));
  assert_extent(&koch, sqrt(3) / 2, 3, 0, 0.005);
  mesh_free(&koch);
  // Hilbert's curve in space fills a cube only if all three kinds of turn are right.
  struct mesh hilbert =
      shape_made("lsystem", SETTINGS("axiom=X", "rules=X=^\\XF^\\XFX-F^//XFX&F+//XFX-F/X-/",
                                     "angle=90", "iterations=2", "thickness=0.01"));
  assert_extent(&hilbert, 1, 1, 1, 0.01);
  assert_watertight(&hilbert, "Hilbert's curve");
  assert_int_equal(hilbert.triangle_count, 64 * 2 * 6);
  mesh_free(&hilbert);
  struct mesh fork =
      shape_made("lsystem", SETTINGS("axiom=F[+F][-F]fF", "angle=90", "shortening=0.5",
                                     "iterations=0", "thickness=0.001", "size=3"));
  assert_extent(&fork, 1, 3, 0, 0.01);
  assert_watertight(&fork, "fork");
  assert_int_equal(mesh_topology(&fork).parts, 4);
  mesh_free(&fork);
}

TEST(a_tree_has_the_triangles_that_it_foretold) {
  uint64_t random = 5;
  for (int trial = 0; trial < 24; trial++) {
    struct tree_params params = {
        trial % 2,          1 + trial % 3,  3 + trial,
        1 + trial % 5,      .spread = 40,   .thickness = 0.05,
        .trunk = 1,         .leaf_size = 1, .branches = random_between(&random, 2, 5),
        .leaves = trial & 4};
    struct mesh mesh = {0};
    (trial % 2 ? conifer_grow : broadleaf_grow)(&(struct tree){&params, &mesh, random, random});
    assert_near(mesh.triangle_count, (trial % 2 ? conifer_triangles : broadleaf_triangles)(&params),
                0);
    mesh_free(&mesh);
  }
}

TEST(bare_trees_are_closed_limbs_of_the_given_height) {
  struct mesh mesh = shape_made("tree", SETTINGS("size=7", "levels=4", "branches=3"));
  vec3 low, high;
  mesh_bounds(&mesh, low, high);
  assert_near(low[1], -3.5, 1e-5);
  assert_near(high[1], 3.5, 1e-5);
  assert_watertight(&mesh, "broadleaf");
  assert_int_equal(mesh_topology(&mesh).parts, 1 + 3 + 9 + 27 + 81);
  struct mesh same = shape_made("tree", SETTINGS("size=7", "levels=4", "branches=3"));
  struct mesh other = shape_made("tree", SETTINGS("size=7", "levels=4", "branches=3", "variant=1"));
  assert_memory_equal(mesh.positions, same.positions, mesh.vertex_count * sizeof(vec3));
  assert_memory_not_equal(mesh.positions, other.positions, 100 * sizeof(vec3));
  mesh_free(&mesh);
  mesh_free(&same);
  mesh_free(&other);
  mesh = shape_made("tree", SETTINGS("kind=conifer", "levels=2", "size=2,5"));
  assert_watertight(&mesh, "conifer");
  assert_extent(&mesh, 2, 5, 2, 1e-5);
  mesh_free(&mesh);
}

static uint32_t triangles_of_primary(const struct mesh *mesh, int primary) {
  uint32_t count = 0;
  for (uint32_t t = 0; t < mesh->triangle_count; t++)
    count += mesh->corners[t][0].color[primary] > 0;
  return count;
}

TEST(leaves_and_petals_have_their_own_colours) {
  struct mesh mesh =
      shape_made("tree", SETTINGS("levels=2", "branches=3", "leaves=true", "leaf_count=5",
                                  "bark=#ff0000", "foliage=#00ff00"));
  assert_true(mesh.has_color);
  assert_int_equal(triangles_of_primary(&mesh, 1), 9 * 5 * 2);
  assert_int_equal(triangles_of_primary(&mesh, 0), mesh.triangle_count - 9 * 5 * 2);
  mesh_free(&mesh);
  mesh = shape_made("flower",
                    SETTINGS("petals=7", "petal=#0000ff", "heart=#ff0000", "foliage=#00ff00"));
  assert_int_equal(triangles_of_primary(&mesh, 2), 7 * 2);
  mesh_free(&mesh);
}
