#include "sim/media/params.h"

static const char *const aligns[] = {"centre", "left", "right", NULL};

#define PARAMS_STRUCT struct media_params
static const struct param rows[] = {
    {PARAM(file), PARAM_FILE, NULL, 0, 0, "", "An image, or a video that plays in a loop",
     .rebuild = true},
    {PARAM(text), PARAM_TEXT, NULL, 0, 0, "", "What is written, if there is no file"},
    {PARAM(font), PARAM_TEXT, "Sans Bold", 0, 0, "",
     "A family and a style, such as Serif Italic; other fonts fill in the letters that it lacks"},
    {PARAM(color), PARAM_COLOR, "#ffffff", 0, 0, "", "Colour of the text"},
    {PARAM(text_size), PARAM_NUMBER, "0.4", 0.01, 1, "",
     "Size of the font, as a share of the picture's height; long text is made smaller to fit"},
    {PARAM(align), PARAM_CHOICE, "centre", 0, 0, "", "Where the lines of text lie",
     .choices = aligns},
    PICTURE_PARAM_ROWS,
};

const struct param_table media_params_table = PARAM_TABLE(rows);
