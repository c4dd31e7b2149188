#include "sim/spray/params.h"

#include "sim/params/people_param.h"

static const char *const atlases[] = {"auto", "generated", NULL};

#define PARAMS_STRUCT struct spray_params
static const struct param rows[] = {
    {PARAM(resolution), PARAM_INTEGER, "1024", 16, RESOLUTION_LIMIT, "",
     "Texels along a side of the painting, which all its objects share", .rebuild = true},
    {PARAM(atlas), PARAM_CHOICE, "auto", 0, 0, "",
     "With auto, a single object keeps its own texture coordinates if they are fit for painting",
     .rebuild = true, .choices = atlases},
    {PARAM(stencils), PARAM_FILE, NULL, 0, 0, "",
     "An image, or a folder of images, to offer beside the built-in stencils", .rebuild = true},
    {PARAM(angle), PARAM_NUMBER, "10", 0.01, 170, "°", "Whole cone of a spray that gives none"},
    {PARAM(reach), PARAM_NUMBER, "0", 0, 1000, "m",
     "A can that is farther from its aim comes this near, and turns towards a room's surface; 0 "
     "leaves it"},
    {PARAM(flow), PARAM_NUMBER, "1", 0, 1, "", "Cover at the centre of a spray that gives none"},
    {PARAM(color), PARAM_COLOR, "#ff3d7f", 0, 0, "", "Colour of a spray that gives none"},
    {PARAM(vary_color), PARAM_SWITCH, "false", 0, 0, "",
     "Whether each stroke that gives no colour takes the next of a bright palette instead"},
    {PARAM(softness), PARAM_NUMBER, "0.75", 0.01, 1, "",
     "Share of the cone's radius over which the paint thins out"},
    {PARAM(grain), PARAM_NUMBER, "0.2", 0, 1, "", "How unevenly thin paint lands on the texels"},
    {PARAM(fade), PARAM_NUMBER, "0", 0, 604800, "s",
     "Time in which paint loses half of its cover; 0 keeps it for good"},
    {PARAM(effort), PARAM_NUMBER, "1", 0.05, 100, "",
     "Work allowed in a tick; at 1, two cores with no GPU keep time under a crowd"},
    {PARAM(speckle), PARAM_NUMBER, "0.6", 0, 1, "",
     "How far thin paint is drawn as droplets finer than the texels"},
    {PARAM(roughness), PARAM_NUMBER, "0.5", 0, 1, "", "Of the paint: 0 is wet gloss, 1 is chalk"},
    {PARAM(glow), PARAM_NUMBER, "0.1", 0, 10, "", "How brightly paint shines in its own colour"},
    PEOPLE_PARAM_ROW,
};

const struct param_table spray_params_table = PARAM_TABLE(rows);
