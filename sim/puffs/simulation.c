// A puff of flakes or seeds wherever a finger meets the real room, whatever is shown there.
#include "protocol/support/random.h"
#include "sim/engine/scene.h"
#include "sim/geometry/room_place.h"
#include "sim/params/people_param.h"

#include <string.h>

// People leave the rest to fingers.
enum { PUFF_LIMIT = 96, PEOPLES_PUFF_LIMIT = 64 };

#define POINT_REACH 0.3 // a point that is farther from every surface is no touch on the room
#define ARM_LENGTH 3.0f // along a ray that misses the room, to its puff
#define FASTEST 1.5f    // m/s that a drag gives
#define LARGEST 10.0    // radius
// A finger that stays within this many radii makes a puff only so often.
#define CROWDED_RADII 0.5f
#define CROWDED_SECONDS 0.25

struct puffs_params {
  int kind, count;
  param_text faces;
  double touch_radius, life, piece_size, people_strength, color[3], tint[3];
};

static const char *const kinds[] = {"flakes", "seeds", NULL};
// The share of footsteps that raise a puff from the floor. Flakes would hide prints.
static const double kicks[] = {0, 0.3};

#define PARAMS_STRUCT struct puffs_params
static const struct param rows[] = {
    {PARAM(kind), PARAM_CHOICE, "flakes", 0, 0, "", "Flakes sink, and seeds rise among petals",
     .rebuild = true, .choices = kinds},
    {PARAM(faces), PARAM_TEXT, "walls,floor,ceiling", 0, 0, "",
     "A list of the room's surfaces that answer", .rebuild = true, .choices = room_face_names},
    {PARAM(count), PARAM_INTEGER, "56", 1, 1000, "", "Pieces in a puff", .rebuild = true},
    {PARAM(touch_radius), PARAM_NUMBER, "0.4", 0.01, LARGEST, "m",
     "How far the pieces fly from a touch that gives no radius"},
    {PARAM(life), PARAM_NUMBER, "2.5", 0.1, 60, "s", "How long a puff lasts"},
    {PARAM(piece_size), PARAM_NUMBER, "0.12", 0.001, 1, "m", "Width of the largest pieces"},
    {PARAM(color), PARAM_COLOR, "#ffffff", 0, 0, "", "Colour of flakes and seeds"},
    {PARAM(tint), PARAM_COLOR, "#5f8fd0", 0, 0, "", "Colour of the flakes' edges, and of petals"},
    PEOPLE_PARAM_ROW,
};

static const struct param_table table = PARAM_TABLE(rows);

// All floats, as it is a channel's item.
struct puff {
  vec3 place, normal, velocity;
  float radius;
  float chance;   // from 0 to 1, so that no two look alike
  float progress; // from 0 to 1
};

struct puffs {
  struct puff flying[PUFF_LIMIT]; // oldest first; one more ends the oldest
  struct channel *channel;        // which has their count
  struct room_faces faces;
  uint64_t random;
};

static bool create(struct simulation *simulation, struct error *error) {
  (void)error;
  const struct puffs_params *params = simulation->params;
  struct puffs *puffs = simulation->state;
  puffs->faces = room_faces_named(&simulation->scene->setup.room, params->faces);
  puffs->channel = simulation_add_channel(
      simulation, "puffs",
      (struct channel){.format = {.columns = PUFF_LIMIT,
                                  .components = sizeof(struct puff) / sizeof(float),
                                  .step = 0x1p-10,
                                  .discrete = true},
                       .memory = puffs->flying,
                       .on_demand = true});
  layer_add_channel(simulation_add_layer(simulation, "puffs"), "puffs", puffs->channel);
  simulation_add_tool(simulation, "ripple");
  return true;
}

static void reset(struct simulation *simulation) {
  struct puffs *puffs = simulation->state;
  puffs->channel->count = 0;
  puffs->random = simulation->seed;
}

static bool locate(const struct simulation *simulation, const struct event *event,
                   struct puff *puff) {
  const struct room_layout *room = &simulation->scene->setup.room;
  const struct room_faces *faces = &((const struct puffs *)simulation->state)->faces;
  const float *from = event->point.given ? event->point.value : event->origin.value;
  const float *way = event->direction.value;
  const double start[3] = {from[0], from[1], from[2]};
  struct room_place place;
  if (!event->point.given && !event->origin.given)
    return false;
  if (event->point.given) {
    if (!room_nearest(room, faces, start, &place) || place.distance > POINT_REACH)
      return false;
  } else if (!room_cast(room, &room->built, start, (double[]){way[0], way[1], way[2]}, &place)) {
    // From a viewer who looks past the room.
    glm_vec3_negate_to((float *)way, puff->normal);
    glm_vec3_copy((float *)from, puff->place);
    glm_vec3_muladds((float *)way, ARM_LENGTH, puff->place);
    return true;
  } else if (!(place.part == ROOM_WALL    ? faces->walls[place.wall]
               : place.part == ROOM_FLOOR ? faces->floor
                                          : faces->ceiling)) {
    return false;
  }
  for (int axis = 0; axis < 3; axis++) {
    puff->place[axis] = (float)place.point[axis];
    puff->normal[axis] = (float)place.normal[axis];
  }
  return true;
}

static bool is_crowded(const struct puffs *puffs, struct puff *puff, double life) {
  for (uint32_t i = puffs->channel->count; i-- > 0;) {
    const struct puff *other = &puffs->flying[i];
    if (other->progress * life < CROWDED_SECONDS &&
        glm_vec3_distance((float *)other->place, puff->place) < CROWDED_RADII * puff->radius)
      return true;
  }
  return false;
}

static void end_oldest(struct puffs *puffs) {
  memmove(puffs->flying, puffs->flying + 1, --puffs->channel->count * sizeof(struct puff));
}

static void launch(struct puffs *puffs, struct puff puff, const vec3 velocity) {
  glm_vec3_scale((float *)velocity, FASTEST / (glm_vec3_norm((float *)velocity) + FASTEST),
                 puff.velocity);
  puff.chance = (float)random_between(&puffs->random, 0, 1);
  if (puffs->channel->count == PUFF_LIMIT)
    end_oldest(puffs);
  puffs->flying[puffs->channel->count++] = puff;
}

static void handle(struct simulation *simulation, const struct touch *touch) {
  const struct puffs_params *params = simulation->params;
  const struct event *event = touch->event;
  struct puffs *puffs = simulation->state;
  struct puff puff = {.radius = (float)fmin(touch_radius(touch, params->touch_radius), LARGEST)};
  if ((event->type != EVENT_IMPULSE && event->type != EVENT_PRESS && event->type != EVENT_DRAG) ||
      !locate(simulation, event, &puff) || is_crowded(puffs, &puff, params->life))
    return;
  launch(puffs, puff, event->velocity.value);
}

// In a crowd each has the less chance, so that there are puffs enough for all.
static void raise_puff(struct simulation *simulation, const struct imprint *imprint,
                       const vec3 place, double size, double chance) {
  const struct puffs_params *params = simulation->params;
  struct puffs *puffs = simulation->state;
  struct puff puff = {
      .radius = (float)fmin(size * params->people_strength * params->touch_radius, LARGEST)};
  glm_vec3_copy((float *)place, puff.place);
  glm_vec3_copy((float *)imprint->normal, puff.normal);
  double spare = 1 - (double)puffs->channel->count / PEOPLES_PUFF_LIMIT;
  if (random_between(&puffs->random, 0, 1) < chance * fmin(2 * spare, 1) &&
      !is_crowded(puffs, &puff, params->life))
    launch(puffs, puff, imprint->velocity);
}

static void answer_people(struct simulation *simulation) {
  const struct puffs_params *params = simulation->params;
  const struct room_faces *faces = &((const struct puffs *)simulation->state)->faces;
  const struct visitors *visitors = simulation_visitors(simulation, params->people_strength);
  for (const struct footstep *step = visitors->steps; step < visitors->steps + visitors->step_count;
       step++) {
    const struct visitor *one = &visitors->items[step->visitor];
    if (footstep_reaches_wall(visitors, step) && faces->walls[one->wall_index])
      raise_puff(simulation, &one->wall, one->wall.place, 0.6 + 0.6 * one->wall_nearness,
                 1.5 * one->wall_nearness);
    if (faces->floor &&
        room_depth(&simulation->scene->setup.room, step->place[0], step->place[2]) > 0)
      raise_puff(simulation, &one->floor, one->floor.place, 1,
                 step->kind == FOOTSTEP_ARRIVAL ? 1 : kicks[params->kind]);
  }
}

static void step(struct simulation *simulation, double seconds) {
  const struct puffs_params *params = simulation->params;
  struct puffs *puffs = simulation->state;
  answer_people(simulation);
  puffs->channel->changed |= puffs->channel->count > 0;
  for (uint32_t i = 0; i < puffs->channel->count; i++)
    puffs->flying[i].progress += (float)(seconds / params->life);
  while (puffs->channel->count && puffs->flying[0].progress >= 1)
    end_oldest(puffs);
}

const struct simulation_type puffs_simulation = {
    .name = "puffs",
    .help = "Flakes or seeds that fly from a touch on the real walls and floor",
    .params = &table,
    .objects = OBJECTS_UNUSED,
    .state_size = sizeof(struct puffs),
    .create = create,
    .reset = reset,
    .handle = handle,
    .step = step,
};
