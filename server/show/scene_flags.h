// What the command line changes in a show.
#pragma once

#include "protocol/support/text.h"
#include "server/show/show.h"

struct scene_flags {
  const char *scene, *model, *up, *terrain, *quality;
  struct text_list settings; // PATH=VALUE
};

// A setting goes to every scene that has its path, and a model to every scene with a subject.
bool scene_flags_apply(const struct scene_flags *flags, struct show *show, struct error *error);
