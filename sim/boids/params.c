#include "sim/boids/params.h"

#include "sim/particles/grid.h"

static const char *const touches[] = {"attract", "scatter", NULL};
static const char *const motions[] = {"auto", "swim", "flap", "rigid", NULL};

#define PARAMS_STRUCT struct boids_params
static const struct param rows[] = {
    {PARAM(count), PARAM_INTEGER, "16384", 1, PARTICLE_LIMIT, "", "How many there are",
     .rebuild = true},
    {PARAM(bounds), PARAM_VECTOR, "32,32,32", 1e-3, 1e4, "m", "Sides of the box that they keep to",
     .rebuild = true, .fewest = 1},
    {PARAM(position), PARAM_VECTOR, "0,0,0", -1e4, 1e4, "m", "The middle of the box",
     .rebuild = true},
    {PARAM(shell), PARAM_NUMBER, "0", 0, 100, "m",
     "Above 0, they keep within this depth behind the room's lit surfaces, in place of bounds, "
     "position and clearing",
     .rebuild = true},
    {PARAM(max_speed), PARAM_NUMBER, "5", 0, 1000, "m/s", "How fast they want to go"},
    {PARAM(max_force), PARAM_NUMBER, "0.5", 0, 1000, "m/s²", "How hard one rule can steer"},
    {PARAM(wall_weight), PARAM_NUMBER, "10", 0, 1000, "m/s²", "Push back into the box"},
    {PARAM(separation_radius), PARAM_NUMBER, "1", 0, 1000, "m", "They veer from others this near"},
    {PARAM(separation_weight), PARAM_NUMBER, "3", 0, 100, "", "How much they keep apart"},
    {PARAM(alignment_radius), PARAM_NUMBER, "2", 0, 1000, "m",
     "They head as others do that are this near"},
    {PARAM(alignment_weight), PARAM_NUMBER, "1", 0, 100, "", "How much they head alike"},
    {PARAM(cohesion_radius), PARAM_NUMBER, "2", 0, 1000, "m", "They close on others this near"},
    {PARAM(cohesion_weight), PARAM_NUMBER, "1", 0, 100, "", "How much they keep together"},
    {PARAM(field_of_view), PARAM_NUMBER, "360", 0, 360, "°", "The cone in which they see others"},
    {PARAM(neighbour_limit), PARAM_INTEGER, "0", 0, 100000, "",
     "In a crowd each looks at a sample of about this many, which bounds a tick's time; 0 is all"},
    {PARAM(swirl), PARAM_NUMBER, "0", -100, 100, "",
     "Weight of a rule to circle the box's middle, anticlockwise from above"},
    {PARAM(clearing), PARAM_NUMBER, "0", 0, 1000, "m",
     "Radius of an upright column in the middle that they keep out of"},
    {PARAM(level), PARAM_NUMBER, "0", 0, 100, "",
     "Weight of a rule to keep level, near the middle height"},
    {PARAM(obstacle_radius), PARAM_NUMBER, "2", 0.01, 1000, "m",
     "How near to an object that they are on they start to turn", .rebuild = true},
    {PARAM(obstacle_weight), PARAM_NUMBER, "30", 0, 1000, "m/s²", "Push away from an obstacle"},
    {PARAM(predators), PARAM_INTEGER, "0", 0, 16, "", "How many hunt them", .rebuild = true},
    {PARAM(predator_speed), PARAM_NUMBER, "1.1", 0, 10, "", "A predator's speed over max_speed"},
    {PARAM(predator_radius), PARAM_NUMBER, "5", 0.01, 1000, "m", "They flee a predator this near"},
    {PARAM(predator_weight), PARAM_NUMBER, "30", 0, 1000, "m/s²", "Push away from a predator"},
    {PARAM(touch), PARAM_CHOICE, "attract", 0, 0, "",
     "What a held finger does; an impulse always scatters", .choices = touches},
    {PARAM(touch_radius), PARAM_NUMBER, "0", 0, 1000, "m",
     "Reach of a touch that gives none; 0 is a quarter of the box's longest side, or the "
     "shell's depth"},
    {PARAM(touch_weight), PARAM_NUMBER, "30", 0, 1000, "m/s²",
     "Pull or push of a touch of strength 1"},
    {PARAM(startle), PARAM_NUMBER, "0", 0, 10, "",
     "Speed that a touch or a predator adds for a moment, over max_speed"},
    {PARAM(bits), PARAM_INTEGER, "16", 8, 24, "",
     "Precision of the stream: the step is the box's longest side / 2^bits", .rebuild = true},
    {PARAM(body), PARAM_TEXT, "fish", 0, 0, "",
     "What each is drawn as: fish, bird, or the name of an object that faces +Z", .rebuild = true},
    {PARAM(triangles), PARAM_INTEGER, "0", 0, 1000000, "",
     "A body with more is simplified; 0 shares four million among the flock", .rebuild = true},
    {PARAM(motion), PARAM_CHOICE, "auto", 0, 0, "",
     "How a body moves; auto flaps one that is wider than long", .choices = motions},
    {PARAM(size), PARAM_NUMBER, "0.6", 0.001, 100, "m", "A body's longest side"},
    {PARAM(predator_size), PARAM_NUMBER, "3", 0.001, 100, "m", "A predator's longest side"},
    {PARAM(beat), PARAM_NUMBER, "2.5", 0, 20, "1/s", "Beats of a tail or wing"},
    {PARAM(color), PARAM_COLOR, "#c4dcf0", 0, 0, "", "Multiplies most bodies' own colours"},
    {PARAM(accent), PARAM_COLOR, "#ffa040", 0, 0, "", "Colour of a few, and of any that dart"},
    {PARAM(predator_color), PARAM_COLOR, "#5d7288", 0, 0, "", "Colour of a predator"},
    {PARAM(glow), PARAM_NUMBER, "1", 0, 10, "", "How brightly they flash as they dart"},
    {PARAM(sunbeams), PARAM_NUMBER, "0", 0, 10, "",
     "Brightness of shafts of light behind them, as under water"},
};

const struct param_table boids_params_table = PARAM_TABLE(rows);
