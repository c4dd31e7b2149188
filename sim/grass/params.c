#include "sim/grass/params.h"

#include "sim/params/people_param.h"

#define PARAMS_STRUCT struct grass_params
static const struct param rows[] = {
    {PARAM(count), PARAM_INTEGER, "20000", 1, 2000000, "", "Blades", .rebuild = true},
    {PARAM(height), PARAM_NUMBER, "0.3", 0, 100, "m", "Length of a typical blade"},
    {PARAM(width), PARAM_NUMBER, "0.03", 0.001, 0.5, "", "Width of a blade against the height"},
    {PARAM(wind), PARAM_VECTOR, "3", -50, 50, "m/s",
     "A speed along the heading, or a velocity: [x, z] or [x, y, z]", .fewest = 1},
    {PARAM(heading), PARAM_NUMBER, "90", 0, 360, "°",
     "Where a wind given as a speed blows to, clockwise from the front"},
    {PARAM(gusts), PARAM_NUMBER, "0.8", 0, 1, "", "How much the wind comes and goes"},
    {PARAM(gust_size), PARAM_NUMBER, "4", 0.05, 1000, "m", "Length of a gust"},
    {PARAM(recovery), PARAM_NUMBER, "6", 0.1, 3600, "s", "Time that trampled grass takes to rise"},
    {PARAM(touch_radius), PARAM_NUMBER, "0.3", 0.001, 100, "m",
     "Radius of a touch that gives none"},
    {PARAM(resolution), PARAM_INTEGER, "80", 4, 256, "",
     "The field of bends has about resolution² cells", .rebuild = true},
    {PARAM(centre), PARAM_VECTOR, "0,0,0", -1e6, 1e6, "m",
     "Where people stand, for focus and reach", .rebuild = true},
    {PARAM(even), PARAM_VECTOR, "0,0,0", 0, 1e6, "m",
     "Size of a box about the centre in which it is even; focus and reach count from its sides",
     .rebuild = true},
    {PARAM(focus), PARAM_NUMBER, "0", 0, 1e4, "m",
     "Beyond this from the centre, blades and cells get fewer and wider; 0 spreads them evenly",
     .rebuild = true},
    {PARAM(reach), PARAM_NUMBER, "0", 0, 1e6, "m",
     "How far from the centre it grows; 0 for no limit", .rebuild = true},
    {PARAM(clumps), PARAM_TEXT, NULL, 0, 0, "", "A scatter round whose points it grows",
     .rebuild = true},
    {PARAM(clump_radius), PARAM_NUMBER, "0.1", 0, 1000, "m", "Radius of each such clump",
     .rebuild = true},
    {PARAM(root), PARAM_COLOR, "#24400f", 0, 0, "", "Colour at the foot of a blade"},
    {PARAM(tip), PARAM_COLOR, "#7fa83a", 0, 0, "", "Colour at its tip"},
    {PARAM(dry), PARAM_COLOR, "#c2b765", 0, 0, "", "Colour of dry patches and seed heads"},
    {PARAM(seed_heads), PARAM_NUMBER, "0", 0, 1, "", "Share of blades that are tall stalks"},
    {PARAM(underfoot), PARAM_SWITCH, "false", 0, 0, "",
     "Whether the ground is the real floor, where blades are then drawn as if seen from above",
     .rebuild = true},
    {PARAM(turf), PARAM_SWITCH, "true", 0, 0, "",
     "Whether the surface takes the grass's colours and shows its gusts", .rebuild = true},
    PEOPLE_PARAM_ROW,
};

const struct param_table grass_params_table = PARAM_TABLE(rows);
