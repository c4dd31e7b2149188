// Which users' shaders have hung or lost the GPU, kept in the state folder. A shader is known by
// its contents, so an edited one starts afresh.
#pragma once

#include "sim/engine/scene_code.h"

enum { SHADER_FAULT_LIMIT = 64 };

struct shader_fault {
  uint64_t stamp;
  int count;
  double time;    // of the last, in seconds since 1970
  char cause[48]; // such as "hung"
  param_text path;
};

struct shader_faults {
  char file[PATH_CAPACITY];
  struct shader_fault items[SHADER_FAULT_LIMIT]; // the oldest first
  int count;
};

bool shader_faults_open(struct shader_faults *faults, const char *state_folder,
                        struct error *error);

// NULL if it has none. A single fault is forgotten after a day.
const struct shader_fault *shader_faults_find(const struct shader_faults *faults, uint64_t stamp);

enum code_standing shader_fault_standing(const struct shader_fault *fault);

// These two have written the file when they return.
const struct shader_fault *shader_faults_add(struct shader_faults *faults, uint64_t stamp,
                                             const char *path, const char *cause);
void shader_faults_forget(struct shader_faults *faults, uint64_t stamp);
