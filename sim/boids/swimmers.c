#include "sim/boids/swimmers.h"

#include "protocol/support/random.h"
#include "sim/boids/swimmer_places.h"
#include "sim/engine/scene.h"
#include "sim/sketches/residents.h"

#define LEAVING_SECONDS 3.0
// A newcomer is larger at first, so that whoever drew it can follow it.
#define NEWCOMER_SECONDS 10.0f
#define NEWCOMER_GROWTH 0.35f
// The most of the surfaces that squares round all the sketches may cover.
#define FULLEST 0.55

static struct swimmers *swimmers_of(const struct simulation *simulation) {
  return &((struct flock *)simulation->state)->swimmers;
}

static void place(struct swimmers *swimmers, int slot, struct swimmer_motion motion) {
  gpu_write(swimmers->motions, (size_t)slot * sizeof motion, sizeof motion, &motion);
}

static void set_id(struct swimmers *swimmers, int slot, int32_t id) {
  swimmers->ids[slot] = id;
  swimmers->ids_channel->changed = true;
}

// Guests' sketches stay upright on the walls, where there are any. The floor has residents.
static void add_residents(struct simulation *simulation, int design_count) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  const struct room_layout *room = flock->shell.room;
  double floor = room && room->lit.floor ? 0.6 * room->floor_area : 0;
  double floor_share = flock_has_walls(flock) ? floor / (floor + swimmers_area(flock)) : 1;
  for (int slot = 0; slot < params->residents; slot++) {
    flock->swimmers.ids[slot] = -1 - slot % design_count;
    flock->swimmers.slots[slot].on_floor = slot + 0.5 < floor_share * params->residents;
  }
}

bool swimmers_init(struct simulation *simulation, struct error *error) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  struct swimmers *swimmers = &flock->swimmers;
  struct gpu *gpu = simulation->gpu;
  swimmers->kernel =
      kernel_load(gpu, "boids/swim.comp", flock->shell.room ? "#define SHELL" : NULL);
  swimmers->motions = gpu_buffer(gpu, SWIMMER_SLOTS * sizeof(struct swimmer_motion), NULL);
  swimmers->before = gpu_buffer(gpu, SWIMMER_SLOTS * sizeof(struct swimmer_motion), NULL);
  swimmers->orders = gpu_buffer(gpu, SWIMMER_SLOTS * sizeof(vec4), NULL);
  struct channel motions = {
      .format = {.columns = SWIMMER_SLOTS,
                 .components = offsetof(struct swimmer_motion, way) / sizeof(float),
                 .step = 0x1p-10},
      .buffer = swimmers->motions,
      .stride = sizeof(struct swimmer_motion) / sizeof(float)};
  swimmers->ids_channel = simulation_add_channel(
      simulation, "sketch_ids",
      (struct channel){
          .format = {.type = SAMPLE_INTEGER, .columns = SWIMMER_SLOTS, .discrete = true},
          .memory = swimmers->ids,
          .on_demand = true});
  cJSON *layer = simulation_add_layer(simulation, "sketches");
  layer_add_channel(layer, "motions", simulation_add_channel(simulation, "sketches", motions));
  layer_add_channel(layer, "ids", swimmers->ids_channel);
  cJSON_AddBoolToObject(layer, "behind_room", flock->shell.room != NULL);
  cJSON *bodies = cJSON_AddArrayToObject(layer, "residents");
  if (!residents_add_bodies(params->residents, &simulation->scene->draft_assets, bodies, error))
    return false;
  add_residents(simulation, LARGER(cJSON_GetArraySize(bodies), 1));
  return true;
}

// Each guest's sketch takes the place of a resident of its own surfaces.
static void make_way(struct simulation *simulation) {
  const struct boids_params *params = simulation->params;
  struct swimmers *swimmers = swimmers_of(simulation);
  bool guests_on_floor = !flock_has_walls(simulation->state);
  for (int slot = 0; slot < params->residents; slot++)
    swimmers->slots[slot].leaving = swimmers->slots[slot].on_floor == guests_on_floor &&
                                    slot >= params->residents - swimmers->guest_count;
}

static float wanted_crowding(const struct simulation *simulation) {
  const struct boids_params *params = simulation->params;
  double each = swimmers_area(simulation->state) / LARGER(swimmers_of(simulation)->guest_count, 1);
  return (float)fmin(sqrt(FULLEST * each) / params->sketch_size, 1);
}

static void settle(struct simulation *simulation, int slot) {
  struct swimmers *swimmers = swimmers_of(simulation);
  struct swimmer *swimmer = &swimmers->slots[slot];
  swimmer->age = NEWCOMER_SECONDS;
  swimmer->presence = !swimmer->leaving;
  swimmer->chance = (float)random_between(&swimmers->random, 0, 1);
  place(swimmers, slot, swimmer_anywhere(simulation->state, swimmer->on_floor, &swimmers->random));
}

void swimmers_scatter(struct simulation *simulation) {
  struct swimmers *swimmers = swimmers_of(simulation);
  swimmers->random = simulation->seed ^ 0x5ce7c4;
  swimmers->crowding = 0;
  for (int slot = 0; slot < SWIMMER_SLOTS; slot++)
    if (swimmers->ids[slot])
      settle(simulation, slot);
}

// An empty one, or else that of the one that has most nearly left.
static int free_slot(const struct swimmers *swimmers) {
  int best = -1;
  for (int slot = RESIDENT_LIMIT; slot < SWIMMER_SLOTS; slot++) {
    const struct swimmer *swimmer = &swimmers->slots[slot];
    if (!swimmers->ids[slot])
      return slot;
    if (swimmer->leaving && (best < 0 || swimmer->presence < swimmers->slots[best].presence))
      best = slot;
  }
  assert(best >= 0);
  return best;
}

static void admit(struct simulation *simulation, struct sketch_entry entry) {
  struct swimmers *swimmers = swimmers_of(simulation);
  int slot = free_slot(swimmers);
  set_id(swimmers, slot, (int32_t)entry.id);
  swimmers->slots[slot] = (struct swimmer){.on_floor = !flock_has_walls(simulation->state)};
  settle(simulation, slot);
  if (entry.is_new) {
    swimmers->slots[slot].age = 0;
    place(swimmers, slot, swimmer_at_entrance(simulation->state, simulation->params, entry));
  }
}

// One that makes way for newer ones leaves slowly. One that was removed is gone at once.
void swimmers_take_roll(struct simulation *simulation, const struct sketch_roll *roll) {
  struct swimmers *swimmers = swimmers_of(simulation);
  bool swims[SKETCH_LIMIT] = {0};
  for (int slot = RESIDENT_LIMIT; slot < SWIMMER_SLOTS; slot++) {
    uint32_t id = (uint32_t)swimmers->ids[slot];
    bool stays = false, retires = false;
    for (int i = 0; id && i < SKETCH_LIMIT; i++) {
      if (i < roll->count && roll->entries[i].id == id)
        stays = swims[i] = true;
      retires |= roll->retired[i] == id;
    }
    swimmers->slots[slot].leaving = !stays;
    if (id && !stays && !retires)
      set_id(swimmers, slot, 0);
  }
  for (int i = 0; i < roll->count; i++)
    if (!swims[i])
      admit(simulation, roll->entries[i]);
  swimmers->guest_count = roll->count;
  make_way(simulation);
}

// What the kernel is told of a slot: its size, age and chance, and whether it lives on the floor.
static void advance(struct simulation *simulation, int slot, float seconds, vec4 order) {
  const struct boids_params *params = simulation->params;
  struct swimmers *swimmers = swimmers_of(simulation);
  struct swimmer *swimmer = &swimmers->slots[slot];
  swimmer->age = fminf(swimmer->age + seconds, NEWCOMER_SECONDS);
  swimmer->presence = glm_clamp_zo(swimmer->presence + (swimmer->leaving ? -seconds : seconds) /
                                                           (float)LEAVING_SECONDS);
  if (swimmer->presence == 0 && slot >= RESIDENT_LIMIT)
    set_id(swimmers, slot, 0);
  float usual = swimmers->crowding * (slot < RESIDENT_LIMIT ? 0.6f + 0.4f * swimmer->chance : 1);
  float share =
      glm_lerp(1 + NEWCOMER_GROWTH, usual, glm_smoothstep(2, NEWCOMER_SECONDS, swimmer->age));
  order[0] = (float)params->sketch_size * share * glm_smoothstep(0, 1, swimmer->presence);
  order[1] = swimmer->age;
  order[2] = swimmer->chance;
  order[3] = swimmer->on_floor;
}

void swimmers_step(struct simulation *simulation, double seconds) {
  const struct boids_params *params = simulation->params;
  struct flock *flock = simulation->state;
  struct swimmers *swimmers = &flock->swimmers;
  swimmers->crowding = glm_lerp(swimmers->crowding, wanted_crowding(simulation),
                                swimmers->crowding > 0 ? (float)-expm1(-seconds) : 1);
  vec4 orders[SWIMMER_SLOTS] = {0};
  size_t used = 1; // even with none, or the driver would compile the kernel at the first arrival
  for (int slot = 0; slot < SWIMMER_SLOTS; slot++) {
    if (swimmers->ids[slot]) {
      advance(simulation, slot, (float)seconds, orders[slot]);
      used = (size_t)slot + 1;
    }
  }
  gpu_write(swimmers->orders, 0, used * sizeof(vec4), orders);
  gpu_copy(swimmers->motions, swimmers->before, used * sizeof(struct swimmer_motion));
  kernel_set(swimmers->kernel, "boid_count", params->count);
  kernel_set(swimmers->kernel, "lengths_a_second", params->sketch_speed);
  kernel_set(swimmers->kernel, "hold_sign", params->touch == TOUCH_SCATTERS ? 1 : -1);
  kernel_run(swimmers->kernel, used,
             BUFFERS(flock->grid.particles, swimmers->before, swimmers->orders, swimmers->motions));
}
