#include "sim/shapes/shape.h"

struct disc_params {
  int rings;
  double stretch;
};

#define PARAMS_STRUCT struct disc_params
static const struct param rows[] = {
    {PARAM(rings), PARAM_INTEGER, "24", 1, 800, "", "Rings of triangles from the centre to the rim",
     .rebuild = true},
    {PARAM(stretch), PARAM_NUMBER, "0", 0, 0.99, "",
     "How much the rings crowd to the centre, to spend triangles where people look",
     .rebuild = true},
};

// Ring r has 6r vertices, and those inside it number 3r(r - 1) + 1.
static uint32_t ring_vertex(uint32_t ring, uint32_t index) {
  return ring ? 3 * ring * (ring - 1) + 1 + index % (6 * ring) : 0;
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct disc_params *params = request->params;
  float width, depth;
  shape_flat_size(request, &width, &depth);
  mesh_add_vertex(mesh, (vec3){0});
  for (uint32_t ring = 1; ring <= (uint32_t)params->rings; ring++) {
    double share = (double)ring / params->rings;
    double radius =
        share * (1 - params->stretch) / (1 - params->stretch * share * share * share) / 2;
    for (uint32_t i = 0; i < 6 * ring; i++) {
      double angle = i * M_PI / (3 * ring);
      mesh_add_vertex(mesh, (vec3){(float)(width * radius * cos(angle)), 0,
                                   (float)(-depth * radius * sin(angle))});
      uint32_t inner = i - i / ring;
      mesh_add_triangle(mesh, ring_vertex(ring - 1, inner), ring_vertex(ring, i),
                        ring_vertex(ring, i + 1));
      if (i % ring)
        mesh_add_triangle(mesh, ring_vertex(ring - 1, inner - 1), ring_vertex(ring, i),
                          ring_vertex(ring - 1, inner));
    }
  }
  for (uint32_t t = 0; t < mesh->triangle_count; t++) {
    for (int k = 0; k < 3; k++) {
      const float *position = mesh->positions[mesh->triangles[t][k]];
      glm_vec2_copy((vec2){position[0] / width + 0.5f, position[2] / depth + 0.5f},
                    mesh->corners[t][k].uv);
    }
  }
  mesh->has_uv = true;
  return true;
}

const struct shape_type disc_shape = {"disc", "A level circle that faces up", PARAM_TABLE(rows),
                                      build};
