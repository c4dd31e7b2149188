#include "sim/sph/params.h"

#include "sim/params/people_param.h"
#include "sim/particles/grid.h"

static const char *const draws[] = {"surface", "dots", "none", NULL};

#define PARAMS_STRUCT struct sph_params
static const struct param rows[] = {
    {PARAM(dimensions), PARAM_INTEGER, "2", 2, 3, "", "2 for an upright sheet, 3 for a volume",
     .rebuild = true},
    {PARAM(count), PARAM_INTEGER, "8192", 1, PARTICLE_LIMIT, "", "How many particles there are",
     .rebuild = true},
    {PARAM(room), PARAM_SWITCH, "false", 0, 0, "",
     "A sheet runs round the room's walls and over its floor, in place of bounds, position and "
     "copies",
     .rebuild = true},
    {PARAM(bounds), PARAM_VECTOR, "1,1,1", 0, 1000, "m",
     "The tank's width, height and, in three dimensions, depth", .rebuild = true, .fewest = 1},
    {PARAM(position), PARAM_VECTOR, "0,0,0", -1000, 1000, "m", "The middle of the tank",
     .rebuild = true},
    {PARAM(fill), PARAM_VECTOR, "0.4,0.6,1", 0.01, 1, "",
     "The block that it starts as, in shares of the tank from its low corner", .rebuild = true,
     .fewest = 2},
    {PARAM(gravity), PARAM_VECTOR, "0,-9.81,0", -100, 100, "m/s²",
     "Its pull along each axis; one number of either sign pulls down", .fewest = 1},
    {PARAM(rock), PARAM_NUMBER, "0", 0, 90, "°", "How far gravity swings from side to side"},
    {PARAM(rock_period), PARAM_NUMBER, "4", 0.1, 3600, "s", "Time for a swing there and back"},
    {PARAM(viscosity), PARAM_NUMBER, "0.1", 0, 10000, "Pa·s", "How thick it is"},
    {PARAM(rest_density), PARAM_NUMBER, "1000", 0.01, 100000, "kg/m³",
     "Density above which it pushes back", .rebuild = true},
    {PARAM(smoothing), PARAM_NUMBER, "0", 0, 1000, "m",
     "How far a particle reaches; 0 is two spacings", .rebuild = true},
    {PARAM(mass), PARAM_NUMBER, "0", 0, 1e6, "kg",
     "Of a particle; 0 puts the starting block at the rest density", .rebuild = true},
    {PARAM(stiffness), PARAM_NUMBER, "0", 0, 1e9, "Pa",
     "B in Tait's equation; 0 takes it from compression"},
    {PARAM(compression), PARAM_NUMBER, "0.007", 0.001, 0.2, "",
     "How much its own weight squeezes it on average; more takes fewer substeps"},
    {PARAM(damping), PARAM_NUMBER, "0.25", 0, 1, "",
     "Artificial viscosity; below about 0.15 a thin liquid seethes and never settles"},
    {PARAM(wall), PARAM_NUMBER, "0", 0, 1e9, "1/s²",
     "Stiffness of the walls; 0 matches the liquid's"},
    {PARAM(friction), PARAM_NUMBER, "0.5", 0, 1, "", "How much the walls hold it back"},
    {PARAM(max_step), PARAM_NUMBER, "0.005", 1e-5, 0.1, "s",
     "The longest substep, however stable a longer one is"},
    {PARAM(touch_radius), PARAM_NUMBER, "0", 0, 1000, "m",
     "Reach of a touch that gives none; 0 is an eighth of the tank's longest side, or of "
     "the room's walls' height"},
    {PARAM(bits), PARAM_INTEGER, "16", 8, 24, "",
     "Precision of the stream: the step is the tank's longest side / 2^bits", .rebuild = true},
    {PARAM(draw), PARAM_CHOICE, "surface", 0, 0, "", "How it is drawn", .choices = draws},
    {PARAM(copies), PARAM_INTEGER, "1", 1, 8, "",
     "Times that it is shown round the world's upright axis, every other one mirrored",
     .rebuild = true},
    {PARAM(color), PARAM_COLOR, "#35d0e6", 0, 0, "", "Colour where it is shallow"},
    {PARAM(deep_color), PARAM_COLOR, "#06307a", 0, 0, "", "Colour where it is deep"},
    {PARAM(foam), PARAM_NUMBER, "1", 0, 5, "", "How white it turns where it is fast and thin"},
    {PARAM(glow), PARAM_NUMBER, "1", 0, 10, "", "How brightly it shines from within"},
    {PARAM(reflection), PARAM_NUMBER, "0", 0, 1, "",
     "Strength of a sheet's mirror image below its tank"},
    PEOPLE_PARAM_ROW,
};

const struct param_table sph_params_table = PARAM_TABLE(rows);
