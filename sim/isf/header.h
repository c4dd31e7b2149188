// The JSON comment at the top of a shader in the Interactive Shader Format, versions 1 and 2.
#pragma once

#include "protocol/support/json.h"
#include "sim/params/formula.h"

enum {
  ISF_INPUT_LIMIT = 128,
  ISF_IMAGE_LIMIT = 16, // image inputs; also imported images, and buffers
  ISF_PASS_LIMIT = 64,
  ISF_CHOICE_LIMIT = 256,
  ISF_NAME_CAPACITY = 56,
};

// Constant, name in the header, and type in GLSL.
#define ISF_TYPES(X)                 \
  X(ISF_EVENT, "event", "bool")      \
  X(ISF_BOOL, "bool", "bool")        \
  X(ISF_LONG, "long", "int")         \
  X(ISF_FLOAT, "float", "float")     \
  X(ISF_POINT, "point2D", "vec2")    \
  X(ISF_COLOR, "color", "vec4")      \
  X(ISF_IMAGE, "image", "sampler2D") \
  X(ISF_AUDIO, "audio", "sampler2D") \
  X(ISF_AUDIO_FFT, "audioFFT", "sampler2D")

enum isf_type {
#define X(constant, name, glsl) constant,
  ISF_TYPES(X)
#undef X
      ISF_TYPE_COUNT
};

const char *isf_type_name(enum isf_type type);
const char *isf_type_in_glsl(enum isf_type type);

// Texts below belong to the header's document, and lines are those of the user's file.

struct isf_input {
  const char *name, *label, *help; // the last two may be NULL
  int line;
  enum isf_type type;
  double initial[4];
  double low, high; // of a number, or of both parts of a point. `initial` lies between them.
  int samples;      // of audio
  int choice_count; // of a long with VALUES
  int *choice_numbers;
  char **choice_labels; // ends with NULL
};

struct isf_import {
  const char *name, *path;
  int line;
};

struct isf_buffer {
  const char *name;
  int line;
  bool persistent, is_float;
  struct formula *size[2]; // width and height, or NULL for the picture's; see isf_buffer_size()
};

struct isf_pass {
  int buffer;        // or -1
  const cJSON *json; // NULL for the one pass of a header that lists none
};

struct isf_header {
  struct json_document document; // its root is NULL if the file has no header
  int version;
  struct isf_input inputs[ISF_INPUT_LIMIT];
  struct isf_import imports[ISF_IMAGE_LIMIT];
  struct isf_buffer buffers[ISF_IMAGE_LIMIT];
  struct isf_pass passes[ISF_PASS_LIMIT];
  int input_count, import_count, buffer_count, pass_count; // there is at least one pass
};

// `text` is the whole file, normalised. `name` must outlive the header, which must be freed even
// after a failure. Keys that it does not know are left in the document.
bool isf_header_read(struct isf_header *header, const char *name, const char *text,
                     struct error *error);
void isf_header_free(struct isf_header *header);

// A member of an object in the header, whose keys are found in any case. Of two with one key it
// is the later, as in other hosts. NULL also for a null.
const cJSON *isf_get(const cJSON *object, const char *key);

// Where a value of the header stands in the file.
int isf_line_of(const struct isf_header *header, const cJSON *value);

// Whether an input, an imported image or a buffer has this name.
bool isf_header_has(const struct isf_header *header, const char *name);

// Refuses what cannot be a variable's name in GLSL, and what the header already has.
// Errors point to `at`.
bool isf_check_name(const struct isf_header *header, const char *name, const cJSON *at,
                    struct error *error);

// `variables` are the picture's width and height, and then a number for each input. Each side of
// the result is from 1 to `limit`.
void isf_buffer_size(const struct isf_buffer *buffer, const double *variables, int limit,
                     int size[2]);
