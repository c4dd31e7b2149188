#include "sim/compute/params.h"

#include "sim/params/people_param.h"
#include "sim/particles/grid.h"

static const char *const draws[] = {"motes", "creatures", "copies", NULL};
static const char *const motions[] = {"auto", "swim", "flap", "rigid", NULL};

#define PARAMS_STRUCT struct compute_params
static const struct param rows[] = {
    {PARAM(file), PARAM_FILE, NULL, 0, 0, "",
     "The shader. Each of its inputs is one more parameter", .rebuild = true},
    {PARAM(substeps), PARAM_INTEGER, "1", 1, 64, "", "Times that it runs in a tick"},
    {PARAM(touch_radius), PARAM_NUMBER, "0.2", 0.001, 100, "m", "Of a touch that gives none"},
    {PARAM(precision), PARAM_NUMBER, "0.0001", 1e-7, 1, "m",
     "Step in which heights and positions are streamed", .rebuild = true},

    {PARAM(spacing), PARAM_NUMBER, "0", 0, 100, "m",
     "Points: longer edges of the mesh are split; 0 leaves it as it is", .rebuild = true},
    {PARAM(relief), PARAM_NUMBER, "2", 0, 20, "",
     "Points: how much steeper than they are slopes are lit"},
    {PARAM(glow), PARAM_NUMBER, "1", 0, 10, "",
     "How brightly raised points shine, and creatures as they dart"},
    {PARAM(crest), PARAM_COLOR, "#ffd080", 0, 0, "", "Points: colour in which the highest shine"},
    {PARAM(afterglow), PARAM_COLOR, "#ff3010", 0, 0, "",
     "Points: colour in which lower ones shine"},

    {PARAM(count), PARAM_INTEGER, "4000", 1, PARTICLE_LIMIT, "", "Particles: how many there are",
     .rebuild = true},
    {PARAM(bounds), PARAM_VECTOR, NULL, 0.001, 1e4, "m",
     "Particles: size of the box that they keep to; without it, that round its objects or the room",
     .rebuild = true, .fewest = 1},
    {PARAM(position), PARAM_VECTOR, "0,0,0", -1e4, 1e4, "m",
     "Particles: the middle of those bounds", .rebuild = true},
    {PARAM(neighbour_radius), PARAM_NUMBER, "0.25", 1e-4, 1000, "m",
     "Particles: how near their neighbours are"},
    {PARAM(neighbour_limit), PARAM_INTEGER, "500", 1, 10000, "",
     "Particles: one with more in the cells about it sees an even sample of them"},
    {PARAM(draw), PARAM_CHOICE, "motes", 0, 0, "",
     "Particles: whether they are soft dots, bodies that face the way they go, or upright copies "
     "of an object",
     .rebuild = true, .choices = draws},
    {PARAM(body), PARAM_TEXT, "fish", 0, 0, "",
     "The name of the object that they are drawn as; creatures may also be fish or bird",
     .rebuild = true},
    {PARAM(visible), PARAM_SWITCH, "true", 0, 0, "", "Whether motes or copies are drawn"},
    {PARAM(color), PARAM_COLOR, "#ffffff", 0, 0, "",
     "Multiplies the colours of motes or creatures"},
    {PARAM(point_size), PARAM_NUMBER, "0.008", 0, 0.2, "", "Width of a mote against the box"},
    {PARAM(point_height), PARAM_NUMBER, "1", 0.05, 20, "", "Its height against its width"},
    {PARAM(opacity), PARAM_NUMBER, "1", 0, 1, "", "How much a mote covers"},
    {PARAM(size), PARAM_NUMBER, "0.15", 0.001, 100, "m", "A creature's longest side"},
    {PARAM(motion), PARAM_CHOICE, "auto", 0, 0, "", "How its body moves", .choices = motions},
    {PARAM(beat), PARAM_NUMBER, "2.5", 0, 20, "1/s", "Beats of its tail or wing"},
    {PARAM(max_speed), PARAM_NUMBER, "1", 0, 1000, "m/s", "Above this it is drawn as darting"},
    {PARAM(accent), PARAM_COLOR, "#ffa040", 0, 0, "",
     "Colour of a few creatures, and of any that dart"},
    {PARAM(variety), PARAM_NUMBER, "0.3", 0, 0.9, "", "How much copies differ in size and shade"},
    PEOPLE_PARAM_ROW,
    {PARAM(people_radius), PARAM_NUMBER, "0.5", 0.001, 100, "m", "How far a person reaches"},
};

const struct param_table compute_params_table = PARAM_TABLE(rows);
