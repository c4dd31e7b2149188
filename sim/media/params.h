#pragma once

#include "sim/picture/params.h"

enum text_align { ALIGN_CENTRE, ALIGN_LEFT, ALIGN_RIGHT };

struct media_params {
  struct picture_params picture;
  param_text file, text, font;
  double color[3], text_size;
  int align;
};

extern const struct param_table media_params_table;
