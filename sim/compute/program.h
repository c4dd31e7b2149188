// A user's compute shader: reading its file, and compiling it with what the host supplies.
#pragma once

#include "sim/gpu/kernel.h"
#include "sim/isf/program.h"

// What a file asks of the host. An edit that changes any of it loads the scene again.
struct compute_needs {
  bool particles; // rather than a mesh's points
  bool heights, colors;
};

// A shared block, or NULL.
const struct user_code *compute_code_read(const struct user_code_request *request,
                                          struct error *error);
struct compute_needs compute_code_needs(const struct user_code *code);

struct compute_program {
  struct kernel *kernel;
  struct isf_uniforms uniforms;
  bool searches; // for neighbours
};

// Image inputs take the texture units from 0 in their order, and imported images those after them.
bool compute_program_build(struct compute_program *program, const struct user_code *code,
                           struct gpu *gpu, struct error *error);
