// How sensors and trackers tell the director of people, and how others learn of them. Any thread.
#pragma once

#include "server/live/director/crowd.h"
#include "server/live/director/director.h"

// As the crowd's functions.
void director_see(struct director *director, uint32_t source, const struct sighting *sighting);
void director_lose(struct director *director, uint32_t source, uint64_t id);
void director_see_all(struct director *director, uint32_t source, const struct sighting *sightings,
                      int count);

// Takes over a shot in which something has moved.
void director_take_shot(struct director *director, struct camera_shot *shot);

// The log must last as long as ticks go on.
void director_log_touches(struct director *director, struct touch_log *log);

void director_copy_people(struct director *director, struct people *people);

// Adds `people`, `follow`, and `followed` if the eye is with somebody.
void director_describe_people(struct director *director, cJSON *json);

// A place on a projector's picture or a wall, as room_ray() takes it. False unless that is the
// floor.
bool director_floor_point(struct director *director, const char *name, double u, double v,
                          float point[3]);

// As room_ray_to_place(), from where the eye is now.
void director_ray_to_wall(struct director *director, const struct room_place *place,
                          float origin[3], float direction[3]);
