// Builds programs from the embedded shaders/ folder. The files carry no #version line, and may
// `#include "lib/NAME.glsl"`.
#pragma once

#include "protocol/support/bytes.h"
#include "sim/gpu/gpu.h"

// Appends the file, or `text` if that is not NULL, with its includes in place.
bool shader_expand(const char *path, const char *text, struct bytes *code, struct error *error);

// Compiles `code` and attaches it to `program`. `defines` goes before it.
bool shader_attach(GLuint program, GLenum type, const char *path, const char *defines,
                   const char *code, struct error *error);

bool shader_link(GLuint program, const char *path, struct error *error);
