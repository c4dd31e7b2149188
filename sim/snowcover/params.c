#include "sim/snowcover/params.h"

#include "sim/params/people_param.h"

static const char *const methods[] = {"smoothing", "accessibility", "both", NULL};

#define PARAMS_STRUCT struct snowcover_params
static const struct param rows[] = {
    {PARAM(season), PARAM_NUMBER, "0.7", 0, 1, "",
     "0 is summer, 0.5 autumn and 1 deep winter; it changes the picture, not the cover"},
    {PARAM(method), PARAM_CHOICE, "smoothing", 0, 0, "",
     "How hollows are found: by smoothing the ground, by where wind cannot reach, or by both",
     .choices = methods},
    {PARAM(smoothing), PARAM_INTEGER, "3", 0, SMOOTHING_LIMIT, "cells",
     "How far round a point the ground is averaged"},
    {PARAM(brush), PARAM_VECTOR, NULL, 0, 1e5, "m",
     "Radius of the sphere that stands for wind; unset, that of the terrain's usual hollow",
     .fewest = 1, .most = 1},
    {PARAM(wind), PARAM_NUMBER, "1", 0.1, 5, "",
     "Divides the brush, so that a stronger wind sweeps tighter hollows"},
    {PARAM(snowline), PARAM_VECTOR, NULL, -1e6, 1e6, "m",
     "Elevation above which all is snow; unset for none", .fewest = 1, .most = 1},
    {PARAM(sun), PARAM_VECTOR, NULL, -360, 360, "°",
     "Compass bearing of the side on which snow fades; unset for none", .fewest = 1, .most = 1},
    {PARAM(thaw), PARAM_NUMBER, "12", 1, 600, "s", "How long the snow of a touch lies"},
    {PARAM(treeline), PARAM_NUMBER, "0.25", 0, 1.5, "",
     "How high forest grows: 0 is the lowest point and 1 the highest"},
    {PARAM(trees), PARAM_INTEGER, "30000", 0, 200000, "",
     "Places round the middle where a tree may stand; other forest is drawn flat", .rebuild = true},
    {PARAM(air), PARAM_NUMBER, "1", 0, 5, "", "How much distant land pales and turns blue"},
    {PARAM(clouds), PARAM_NUMBER, "0", 0, 1, "", "How much of the sky has drifting cloud"},
    {PARAM(shallows), PARAM_NUMBER, "0", 0, 1e4, "m",
     "For a room that stands on a lake: how far from the middle its bed shows. Above 0, touches "
     "make rings on lakes",
     .rebuild = true},
    {PARAM(endless), PARAM_SWITCH, "false", 0, 0, "",
     "Whether the land goes on past its edges, mirrored, until it fades into the sky",
     .rebuild = true},
    PEOPLE_PARAM_ROW,
};

const struct param_table snowcover_params_table = PARAM_TABLE(rows);
