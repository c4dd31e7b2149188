// One primitive of a glTF mesh, in the pose that the file gives it before any animation.
#pragma once

#include "sim/import/gltf_material.h"
#include "sim/import/part.h"

struct gltf_pose {
  const cJSON *weights;     // of the morph targets, or NULL
  struct transform *joints; // from the mesh's space to the model's; NULL without a skin
  uint32_t joint_count;
};

// Points and lines give a part with no triangles. Call part_free whether it succeeds or not.
bool gltf_read_primitive(struct gltf *gltf, const cJSON *primitive, const struct gltf_pose *pose,
                         struct materials *materials, struct part *part, struct error *error);
