#include "protocol/support/memory.h"
#include "sim/shapes/sizing.h"
#include "sim/shapes/tree.h"

static const char *const kinds[] = {"broadleaf", "conifer", NULL};

#define PARAMS_STRUCT struct tree_params
static const struct param rows[] = {
    {PARAM(kind), PARAM_CHOICE, "broadleaf", 0, 0, "", "A forking crown, or tiers round one trunk",
     .rebuild = true, .choices = kinds},
    {PARAM(levels), PARAM_INTEGER, "5", 1, 12, "",
     "Times that it forks; a conifer has three tiers for each", .rebuild = true},
    {PARAM(branches), PARAM_NUMBER, "3.4", 2, 8, "",
     "Branches on a limb, on average; a conifer has twice as many in a tier", .rebuild = true},
    {PARAM(spread), PARAM_NUMBER, "42", 5, 90, "°", "How far branches lean from their limb",
     .rebuild = true},
    {PARAM(thickness), PARAM_NUMBER, "0.05", 0.005, 0.2, "",
     "Width of the trunk against the height", .rebuild = true},
    {PARAM(trunk), PARAM_NUMBER, "1", 0.2, 3, "", "Scales the bare trunk under the crown",
     .rebuild = true},
    {PARAM(gnarl), PARAM_NUMBER, "0.4", 0, 1, "", "How crooked the limbs are", .rebuild = true},
    {PARAM(sides), PARAM_INTEGER, "10", 3, 64, "", "Edges round the trunk; thinner limbs get fewer",
     .rebuild = true},
    {PARAM(leaves), PARAM_SWITCH, "false", 0, 0, "", "Whether it has leaves or needles",
     .rebuild = true},
    {PARAM(leaf_count), PARAM_INTEGER, "8", 1, 200, "",
     "Leaves on a twig, or sprays on each side of a bough", .rebuild = true},
    {PARAM(leaf_size), PARAM_NUMBER, "1", 0.1, 5, "", "Scales the leaves", .rebuild = true},
    {PARAM(bark), PARAM_COLOR, "#66523f", 0, 0, "", "Colour of the wood", .rebuild = true},
    {PARAM(foliage), PARAM_COLOR, "#4f7d35", 0, 0, "", "Colour of the leaves", .rebuild = true},
    {PARAM(variant), PARAM_INTEGER, "0", 0, 1000, "", "Picks another tree of the same sort",
     .rebuild = true},
};

void limb_at(const struct spine_point *points, uint32_t count, float share, struct spine_point *at,
             vec3 direction) {
  float along = share * (count - 1);
  uint32_t index = SMALLER((uint32_t)along, count - 2);
  struct spine_point from = points[index], to = points[index + 1];
  *at = from;
  glm_vec3_lerp(from.position, to.position, along - index, at->position);
  at->radius = glm_lerp(from.radius, to.radius, along - index);
  glm_vec3_sub(to.position, from.position, direction);
  glm_vec3_normalize(direction);
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  const struct tree_params *params = request->params;
  bool conifer = params->kind == TREE_CONIFER;
  if (!shape_check_triangles(conifer ? conifer_triangles(params) : broadleaf_triangles(params),
                             "lower levels, branches or leaf_count", error))
    return false;
  uint64_t seed = request->seed + (uint64_t)params->variant * 0x632be59bd9b4e019u;
  (conifer ? conifer_grow : broadleaf_grow)(&(struct tree){params, mesh, seed, seed});
  shape_stand(mesh, request);
  mesh->has_color = true;
  return true;
}

const struct shape_type tree_shape = {"tree", "A tree, bare or in leaf; the size is its height",
                                      PARAM_TABLE(rows), build};
