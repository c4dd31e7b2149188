// For tests of users' shaders. The simulation is "fx", and its file a.fs in the scratch folder.
#pragma once

#include "server/show/show.h"
#include "tests/support/scenes.h"

// `header` is JSON, such as JSON({"PASSES": []}).
#define SHADER(header, ...) "/*" header "*/\n" #__VA_ARGS__

// On a wall 2 m wide and 1 m high at the origin, facing +Z. `keys` are more of the simulation's,
// each with a comma before it. NULL on failure.
struct scene *shading_try(const char *code, int resolution, const char *keys, struct error *error);
struct scene *shading_start(const char *code, int resolution, const char *keys)
    __attribute__((returns_nonnull));

// As when the file is saved while it runs.
void shading_edit(struct scene *scene, const char *code);

struct texel {
  float value[4];
};
struct texel shading_texel(struct scene *scene, int column, int row);

#define assert_texel(scene, column, row, ...)                                               \
  shading_check(shading_texel(scene, column, row), (struct texel){{__VA_ARGS__}}, __FILE__, \
                __LINE__)
void shading_check(struct texel found, struct texel expected, const char *file, int line);
