// A shader with an ISF header, read whole, and its inputs as parameters. It serves any simulation's
// `read` hook (sim/engine/simulation.h).
#pragma once

#include "sim/isf/header.h"
#include "sim/params/user_code.h"

enum { ISF_FILE_LIMIT = 1000000 }; // bytes

struct isf_text {
  param_text path;
  struct bytes text; // normalised; no data if there is no such file
};

struct isf_file {
  struct user_code code; // first, so that one converts to the other
  struct isf_text main, vertex;
  struct isf_header header;
  const struct param *params[ISF_INPUT_LIMIT]; // of each input; NULL for audio
  param_text import_paths[ISF_IMAGE_LIMIT];
  struct bytes imports[ISF_IMAGE_LIMIT]; // the images' files, not yet decoded

  // What `code` points into.
  struct param *rows;
  char names[ISF_INPUT_LIMIT][ISF_NAME_CAPACITY + 8], initials[ISF_INPUT_LIMIT][112];
  const char *files[ISF_IMAGE_LIMIT + 3];
};

// A shared block, or NULL. With `vertex_too` it looks for a vertex shader beside the file. Before
// it shares the block, the caller may read keys of its own from the header, and set `code.layout`.
struct isf_file *isf_file_read(const struct user_code_request *request, bool vertex_too,
                               struct error *error);

static inline const struct isf_file *isf_file_of(const struct user_code *code) {
  return (const struct isf_file *)code;
}

// Below, `values` is the struct that the file's table fills: a simulation's `params`.

// An input's present value, and how many numbers it has: 0 for an image or audio.
int isf_input_numbers(const struct isf_file *file, int input, const void *values,
                      double numbers[4]);

// What an image input names: a path, a simulation (param_names_simulation()), or "".
const char *isf_input_image(const struct isf_file *file, int input, const void *values);
