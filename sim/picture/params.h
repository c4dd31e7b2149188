// The parameters that every simulation with a picture has. Their names keep clear of those that
// shaders give their inputs.
#pragma once

#include "protocol/snapshots/channel_format.h"
#include "sim/params/param.h"

enum picture_mapping {
  MAPPING_AUTO,
  MAPPING_UV,
  MAPPING_ATLAS,
  MAPPING_FRONT,
  MAPPING_TOP,
  MAPPING_AROUND,
  MAPPING_EACH,
  MAPPING_PANORAMA,
};
enum picture_fit { FIT_AUTO, FIT_CONTAIN, FIT_COVER, FIT_STRETCH };
enum picture_draw {
  DRAW_SCREEN,
  DRAW_OVERLAY,
  DRAW_COLOR,
  DRAW_GLOW,
  DRAW_HEIGHT,
  DRAW_RELIEF,
  DRAW_NONE
};

// By their enums. Each ends with NULL.
extern const char *const picture_mapping_names[], *const picture_fit_names[],
                                                      *const picture_draw_names[];

struct picture_params {
  int resolution, mapping, fit, draw;
  double draw_brightness, draw_opacity, draw_height, draw_depth;
};

// For a table whose PARAMS_STRUCT has a `struct picture_params picture`.
#define PICTURE_PARAM(member) #member, offsetof(PARAMS_STRUCT, picture.member)
// clang-format off
#define PICTURE_PARAM_ROWS                                                                         \
  {PICTURE_PARAM(resolution), PARAM_INTEGER, "1024", 1, PICTURE_SIDE_LIMIT, "",                    \
   "Texels along the picture's longer side", .rebuild = true},                                     \
  {PICTURE_PARAM(mapping), PARAM_CHOICE, "auto", 0, 0, "",                                         \
   "How the picture is laid on what it is on", .rebuild = true, .choices = picture_mapping_names}, \
  {PICTURE_PARAM(fit), PARAM_CHOICE, "auto", 0, 0, "",                                             \
   "What happens where the picture and the surface differ in shape", .rebuild = true,              \
   .choices = picture_fit_names},                                                                  \
  {PICTURE_PARAM(draw), PARAM_CHOICE, "screen", 0, 0, "",                                          \
   "Whether it shows as it is, on black or over the object; or as lit colour, light, height, "     \
   "or colour and height; or not at all", .rebuild = true, .choices = picture_draw_names},        \
  {PICTURE_PARAM(draw_brightness), PARAM_NUMBER, "1", 0, 10, "", "Multiplies its colours"},        \
  {PICTURE_PARAM(draw_opacity), PARAM_NUMBER, "1", 0, 1, "", "How strongly it shows"},             \
  {PICTURE_PARAM(draw_height), PARAM_NUMBER, "0.03", -10, 10, "m",                                 \
   "How far white stands out, when it is drawn as height"},                                        \
  {PICTURE_PARAM(draw_depth), PARAM_NUMBER, "0.06", 0, 10, "m",                                    \
   "How deep it seems to lie under waves on its object, which bend it"}
// clang-format on
