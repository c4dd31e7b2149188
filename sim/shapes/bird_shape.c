#include "protocol/support/memory.h"
#include "sim/shapes/creature.h"

static const struct body_section body[] = {
    {0.26f, 0.005f, 0, 0},
    {0.19f, 0.01f, 0.03f, 0.03f},
    {0.06f, -0.008f, 0.052f, 0.05f},
    {-0.1f, -0.002f, 0.03f, 0.028f},
    {-0.22f, 0, 0, 0},
};
static const vec3 arm[] = {
    {0.02f, 0.01f, 0.11f}, {0.2f, 0.01f, 0.16f}, {0.21f, 0.01f, 0}, {0.02f, 0.01f, -0.05f}};
static const vec3 hand[] = {
    {0.2f, 0.01f, 0.16f}, {0.37f, 0.01f, 0.08f}, {0.5f, 0.01f, -0.08f}, {0.21f, 0.01f, 0}};
static const vec3 tail[] = {
    {0, 0, -0.08f}, {0.035f, 0, -0.15f}, {0.085f, 0, -0.34f}, {0, 0, -0.25f}};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  creature_add_body(mesh, body, COUNT_OF(body), 0.45f);
  creature_add_fin(mesh, arm, COUNT_OF(arm), 0.75f);
  creature_add_fin(mesh, hand, COUNT_OF(hand), 0.55f);
  creature_add_fin(mesh, tail, COUNT_OF(tail), 0.55f);
  creature_finish(mesh, request);
  return true;
}

const struct shape_type bird_shape = {
    "bird", "A swallow with its wings spread, that faces +Z", {0}, build};
