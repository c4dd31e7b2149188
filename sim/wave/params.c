#include "sim/wave/params.h"

static const char *const methods[] = {"mesh", NULL};

#define PARAMS_STRUCT struct wave_params
static const struct param rows[] = {
    {PARAM(method), PARAM_CHOICE, "mesh", 0, 0, "",
     "Where the heights live: on the mesh's own vertices", .rebuild = true, .choices = methods},
    {PARAM(resolution), PARAM_INTEGER, "64", 2, 512, "",
     "Coarse meshes are refined to about 6 × resolution² samples", .rebuild = true},
    {PARAM(speed), PARAM_NUMBER, "0.5", 0, 20, "m/s", "How fast ripples travel"},
    {PARAM(damping), PARAM_NUMBER, "0.6", 0, 100, "1/s", "How fast they die away"},
    {PARAM(restore), PARAM_NUMBER, "4", 0, 10000, "1/s²",
     "Pull back to the resting shape; a strong one draws a ripple out into rings"},
    {PARAM(touch_radius), PARAM_NUMBER, "0", 0, 100, "m",
     "Radius of a touch that gives none; 0 is 2.5 sample spacings"},
    {PARAM(touch_strength), PARAM_NUMBER, "-1", -10, 10, "radii",
     "Height of a touch that gives none"},
    {PARAM(touch_rings), PARAM_INTEGER, "1", 1, 12, "",
     "Rings that a firm touch with no strength of its own sends out"},
    {PARAM(bits), PARAM_INTEGER, "12", 4, 24, "",
     "Precision of the stream: the step is 2 × range / 2^bits", .rebuild = true},
    {PARAM(range), PARAM_NUMBER, "0", 0, 1000, "m",
     "Height that the bits are counted over; 0 is 8 sample spacings. Greater heights cost more "
     "bits",
     .rebuild = true},
    {PARAM(relief), PARAM_NUMBER, "2.5", 0, 20, "",
     "How much steeper than they are ripples are lit"},
    {PARAM(glow), PARAM_NUMBER, "0.6", 0, 10, "", "How brightly ripples shine"},
    {PARAM(crest), PARAM_COLOR, "#ffc48a", 0, 0, "", "Colour in which high crests shine"},
    {PARAM(afterglow), PARAM_COLOR, "#1f9fff", 0, 0, "", "Colour that crests fade to as they die"},
};

const struct param_table wave_params_table = PARAM_TABLE(rows);
