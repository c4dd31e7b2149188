#include "sim/engine/look.h"

struct look_params {
  double sky[3], horizon[3], ground[3], dusk[3], twilight[3], sea[3], sunlight[3];
  double hills, clouds, stars, reflection_detail;
  double sun_azimuth, sun_elevation, sun_strength, ambient, studio, exposure, haze, shadow_radius;
  bool shadows, reflection_correction;
  struct param_vector camera, target;
};

#define PARAMS_STRUCT struct look_params
static const struct param rows[] = {
    {PARAM(sky), PARAM_COLOR, "#070b16", 0, 0, "", "Colour straight overhead"},
    {PARAM(horizon), PARAM_COLOR, "#27364d", 0, 0, "", "Colour at the horizon, and of haze"},
    {PARAM(ground), PARAM_COLOR, "#080a10", 0, 0, "", "Colour straight down"},
    {PARAM(dusk), PARAM_COLOR, "#000000", 0, 0, "",
     "Colour of a glow along the horizon, strongest under the sun"},
    {PARAM(twilight), PARAM_COLOR, "#000000", 0, 0, "", "Colour of a wider glow above the dusk"},
    {PARAM(hills), PARAM_NUMBER, "0", 0, 30, "°", "Height of far hills round the horizon",
     .rebuild = true},
    {PARAM(clouds), PARAM_NUMBER, "0", 0, 1, "", "How much of the low sky has thin cloud",
     .rebuild = true},
    {PARAM(stars), PARAM_NUMBER, "0", 0, 10, "", "Brightness of the stars", .rebuild = true},
    {PARAM(sea), PARAM_COLOR, "#000000", 0, 0, "",
     "Colour of still water that mirrors the sky in place of the ground; black for none",
     .rebuild = true},
    {PARAM(sunlight), PARAM_COLOR, "#fff1de", 0, 0, "", "Colour of the sun"},
    {PARAM(sun_azimuth), PARAM_NUMBER, "235", 0, 360, "°",
     "Where the sun stands, clockwise from the front (north, -Z)"},
    {PARAM(sun_elevation), PARAM_NUMBER, "40", -10, 90, "°", "Height of the sun"},
    {PARAM(sun_strength), PARAM_NUMBER, "2", 0, 10, "", "Brightness of the sun"},
    {PARAM(ambient), PARAM_NUMBER, "1", 0, 5, "", "Brightness of the light from the sky"},
    {PARAM(studio), PARAM_NUMBER, "1", 0, 5, "",
     "Brightness of soft lamps that show only in reflections"},
    {PARAM(exposure), PARAM_NUMBER, "1", 0, 5, "", "Brightness of the whole picture"},
    {PARAM(haze), PARAM_NUMBER, "0", 0, 1e6, "m",
     "Distance at which things fade into the horizon; 0 for clear air"},
    {PARAM(shadows), PARAM_SWITCH, "false", 0, 0, "", "Whether the sun casts shadows",
     .rebuild = true},
    {PARAM(shadow_radius), PARAM_NUMBER, "0", 0, 1e6, "m",
     "How far round the target shadows are drawn; 0 covers all objects"},
    {PARAM(reflection_detail), PARAM_NUMBER, "1", 0, 2, "",
     "Scales the pictures drawn for reflective objects; with 0 they mirror only the sky"},
    {PARAM(reflection_correction), PARAM_SWITCH, "true", 0, 0, "",
     "Whether curved mirrors allow for how near things are"},
    {PARAM(camera), PARAM_VECTOR, NULL, -1e6, 1e6, "m",
     "Where a viewer starts; unset, all objects are framed"},
    {PARAM(target), PARAM_VECTOR, NULL, -1e6, 1e6, "m", "What a viewer looks at and orbits"},
};

const struct param_table look_table = PARAM_TABLE(rows);
