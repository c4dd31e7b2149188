#include "sim/prints/prints.h"

#include "protocol/support/random.h"
#include "sim/geometry/room_place.h"

#define TOE_OUT 0.12f    // radians
#define SAME_PLACE 0.02f // metres
#define RENEWED 0.02f    // the progress to which a foot that stays sets its print back
#define HAND_SPREAD 0.22

void prints_init(struct prints *prints, struct simulation *simulation,
                 const struct print_style *style) {
  prints->style = style;
  prints->simulation = simulation;
  prints->channel = simulation_add_channel(
      simulation, "prints",
      (struct channel){.format = {.columns = PRINT_LIMIT,
                                  .components = sizeof(struct print) / sizeof(float),
                                  .step = 0x1p-9,
                                  .discrete = true,
                                  .internal = true},
                       .memory = prints->items,
                       .on_demand = true});
  cJSON *layer = simulation_add_layer(simulation, "prints");
  layer_add_channel(layer, "prints", prints->channel);
  cJSON_AddStringToObject(layer, "style", style->name);
  prints_reset(prints);
}

void prints_reset(struct prints *prints) {
  prints->channel->count = prints->next = 0;
  prints->random = prints->simulation->seed;
}

static void lay(struct prints *prints, const struct visitor *visitor, struct print print) {
  const uint8_t *color = prints->style->palette[visitor->id % prints->style->color_count];
  for (int k = 0; k < 3; k++)
    print.color[k] = (float)color[k] / 255;
  prints->items[prints->next++] = print;
  prints->channel->count = LARGER(prints->channel->count, prints->next);
  prints->next %= PRINT_LIMIT;
}

// In a crowd, a print that is about to lose its slot is laid again instead.
static bool renew(struct prints *prints, const struct footstep *step) {
  for (uint32_t i = 0; i < prints->channel->count; i++) {
    struct print *print = &prints->items[i];
    if (print->progress < 0.5f &&
        glm_vec3_distance2(print->place, (float *)step->place) < SAME_PLACE * SAME_PLACE) {
      print->progress = fminf(print->progress, RENEWED);
      return true;
    }
  }
  return false;
}

static void lay_foot(struct prints *prints, const struct visitor *visitor,
                     const struct footstep *step) {
  if (room_depth(&prints->simulation->scene->setup.room, step->place[0], step->place[2]) < 0 ||
      renew(prints, step))
    return;
  lay(prints, visitor,
      (struct print){{step->place[0], 0, step->place[2]},
                     {0, 1, 0},
                     .kind = step->left ? PRINT_LEFT_FOOT : PRINT_RIGHT_FOOT,
                     atan2f(-step->heading[0], -step->heading[2]) +
                         (step->left ? TOE_OUT : -TOE_OUT)});
}

static void lay_hand(struct prints *prints, const struct visitor *visitor, bool left) {
  const struct room_layout *room = &prints->simulation->scene->setup.room;
  double aside = (left ? -HAND_SPREAD : HAND_SPREAD) * random_between(&prints->random, 0.5, 2);
  double up =
      fmin(CHEST_HEIGHT, room_wall_rise(room) / 2) * random_between(&prints->random, 0.8, 1.4);
  struct room_place place = room_wall_place(room, visitor->along + aside, up);
  struct print print = {.kind = left ? PRINT_LEFT_HAND : PRINT_RIGHT_HAND, (float)-aside};
  for (int axis = 0; axis < 3; axis++) {
    print.place[axis] = (float)place.point[axis];
    print.normal[axis] = (float)place.normal[axis];
  }
  if (room->built.walls[place.wall])
    lay(prints, visitor, print);
}

// One fades the sooner as its slot's turn comes round, so that none is cut off.
static void fade(struct prints *prints, float share) {
  bool any = false;
  for (uint32_t i = 0; i < prints->channel->count; i++) {
    float newer = (float)((prints->next + PRINT_LIMIT - 1 - i) % PRINT_LIMIT) / (PRINT_LIMIT - 1);
    float *progress = &prints->items[i].progress;
    *progress = fminf(fmaxf(*progress + share, newer), 1);
    any |= *progress < 1;
  }
  if (!any)
    prints->channel->count = prints->next = 0;
}

void prints_step(struct prints *prints, double strength, double seconds) {
  const struct visitors *visitors = simulation_visitors(prints->simulation, strength);
  for (const struct footstep *step = visitors->steps; step < visitors->steps + visitors->step_count;
       step++) {
    const struct visitor *visitor = &visitors->items[step->visitor];
    lay_foot(prints, visitor, step);
    if (prints->style->hands && visitor->wall_nearness > 0.4f &&
        footstep_reaches_wall(visitors, step))
      lay_hand(prints, visitor, step->left);
  }
  prints->channel->changed |= prints->channel->count > 0;
  fade(prints, (float)(seconds / (prints->style->seconds * fmax(strength, 0.05))));
}
