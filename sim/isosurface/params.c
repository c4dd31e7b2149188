#include "sim/isosurface/params.h"

#include "sim/geometry/mesh.h"
#include "sim/isosurface/field.h"
#include "sim/params/people_param.h"

static const char *const insides[] = {"auto", "above", "below", NULL};
static const char *const cores[] = {"none", "sphere", "box", "torus", NULL};

#define PARAMS_STRUCT struct isosurface_params
static const struct param rows[] = {
    {PARAM(source), PARAM_FILE, NULL, 0, 0, "",
     "A volume's .npy file. With neither this nor particles, the source is metaballs",
     .rebuild = true},
    {PARAM(particles), PARAM_TEXT, NULL, 0, 0, "",
     "Name of a 3D sph simulation to take as the source", .rebuild = true},
    {PARAM(resolution), PARAM_INTEGER, "0", 0, FIELD_CELL_LIMIT, "",
     "Cells along the longest side; 0 is what suits the source", .rebuild = true},
    {PARAM(threshold), PARAM_NUMBER, "0", -1e30, 1e30, "",
     "Where the surface lies: metres out from the metaballs, a volume's value, or a share of the "
     "particles' resting density, for which 0 is 0.5"},
    {PARAM(inside), PARAM_CHOICE, "auto", 0, 0, "",
     "Which of a volume's values are solid; auto leaves most of its border outside",
     .choices = insides},
    {PARAM(bounds), PARAM_VECTOR, "2", 0.001, 1000, "m",
     "The box that metaballs live in, or that a volume is fitted into", .rebuild = true,
     .fewest = 1},
    {PARAM(position), PARAM_VECTOR, "0,0,0", -1e4, 1e4, "m", "Middle of that box", .rebuild = true},
    {PARAM(room), PARAM_SWITCH, "false", 0, 0, "",
     "Metaballs drift just behind the room's lit surfaces, in place of bounds, position and "
     "clearing",
     .rebuild = true},
    {PARAM(core), PARAM_CHOICE, "sphere", 0, 0, "", "A shape that rests in the middle",
     .choices = cores},
    {PARAM(core_radius), PARAM_NUMBER, "0.5", 0, 500, "m", "Half of its width"},
    {PARAM(count), PARAM_INTEGER, "0", 0, DRIFTING_BALL_LIMIT, "",
     "Balls that drift by themselves"},
    {PARAM(radius), PARAM_NUMBER, "0.2", 0, 100, "m", "Radius of the largest of them"},
    {PARAM(speed), PARAM_NUMBER, "1", 0, 20, "", "How fast they drift"},
    {PARAM(clearing), PARAM_NUMBER, "0", 0, 500, "m",
     "Radius of an upright column in the middle that balls keep out of, for an audience"},
    {PARAM(blend), PARAM_NUMBER, "0.06", 1e-4, 100, "m", "How far shapes melt into one another"},
    {PARAM(touch_radius), PARAM_NUMBER, "0.18", 0.001, 100, "m",
     "Radius of the ball from a touch that gives none"},
    {PARAM(touch_life), PARAM_NUMBER, "8", 0.1, 86400, "s", "How long that ball lasts"},
    {PARAM(max_triangles), PARAM_INTEGER, "2000000", 8, MESH_TRIANGLE_LIMIT, "",
     "The most that the mesh may grow to", .rebuild = true},
    {PARAM(bits), PARAM_INTEGER, "7", 2, 12, "",
     "Precision of the stream: the step is a cell / 2^bits", .rebuild = true},
    {PARAM(color), PARAM_COLOR, "#e9b9a0", 0, 0, "", "Colour of the surface"},
    {PARAM(sheen), PARAM_COLOR, "#4f8dff", 0, 0, "",
     "Colour that it turns where it is seen aslant"},
    {PARAM(roughness), PARAM_NUMBER, "0.25", 0, 1, "", "0 is polished and 1 is matt"},
    {PARAM(metalness), PARAM_NUMBER, "0.3", 0, 1, "", "How much like metal it is"},
    {PARAM(glow), PARAM_NUMBER, "0.2", 0, 10, "", "How brightly it shines from within"},
    {PARAM(reflection), PARAM_NUMBER, "0", 0, 1, "",
     "How brightly it is mirrored in a floor at height 0"},
    PEOPLE_PARAM_ROW,
};

const struct param_table isosurface_params_table = PARAM_TABLE(rows);
