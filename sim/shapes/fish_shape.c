#include "protocol/support/memory.h"
#include "sim/shapes/creature.h"

static const struct body_section body[] = {
    {0.5f, 0, 0, 0},         {0.43f, 0.003f, 0.028f, 0.044f}, {0.29f, 0.004f, 0.052f, 0.086f},
    {0.1f, 0, 0.056f, 0.1f}, {-0.1f, 0, 0.04f, 0.072f},       {-0.27f, 0, 0.014f, 0.026f},
    {-0.36f, 0, 0, 0},
};
static const vec3 tail[] = {{0, 0, -0.26f}, {0, 0.075f, -0.37f},  {0, 0.14f, -0.5f},
                            {0, 0, -0.39f}, {0, -0.125f, -0.49f}, {0, -0.07f, -0.37f}};
static const vec3 dorsal[] = {{0, 0.09f, 0.17f}, {0, 0.175f, 0.02f}, {0, 0.075f, 0}};
static const vec3 pectoral[] = {
    {0.04f, -0.035f, 0.27f}, {0.13f, -0.11f, 0.09f}, {0.04f, -0.04f, 0.17f}};

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  creature_add_body(mesh, body, COUNT_OF(body), 0.12f);
  creature_add_fin(mesh, tail, COUNT_OF(tail), 0.55f);
  creature_add_fin(mesh, dorsal, COUNT_OF(dorsal), 0.3f);
  creature_add_fin(mesh, pectoral, COUNT_OF(pectoral), 0.5f);
  creature_finish(mesh, request);
  return true;
}

const struct shape_type fish_shape = {"fish", "A small fish that faces +Z", {0}, build};
