#include "sim/picture/params.h"

const char *const picture_mapping_names[] = {"auto",   "uv",   "atlas",    "front", "top",
                                             "around", "each", "panorama", NULL};
const char *const picture_fit_names[] = {"auto", "contain", "cover", "stretch", NULL};
const char *const picture_draw_names[] = {"screen", "overlay", "color", "glow",
                                          "height", "relief",  "none",  NULL};
