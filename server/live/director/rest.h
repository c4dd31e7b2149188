// While the room is closed, the show fades to black and is then held.
#pragma once

#include "server/live/director/director.h"

// A show that rests still makes frames, by which the watchdog, edges and pages know that it lives.
#define RESTING_TICK_SECONDS 0.5

// Before the first tick it is dark at once.
void director_set_resting(struct director *director, bool resting);
bool director_is_resting(struct director *director);

// For director_switches(): whether any projector is on, and any shutter closed.
void director_note_projectors(struct director *director, bool on, bool shuttered);
