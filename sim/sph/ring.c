#include "sim/sph/ring.h"

#include "sim/engine/room_touch.h"

enum { COLUMN_LIMIT = 4096 };
#define COLUMN_SPACINGS 1.5
// The pool's edge follows the sheet in the time that a wave takes to pass so many particles.
#define EASING_SPACINGS 7
// How far from the wall the sheet feels the pool, in the pool's cells.
#define POST_CELLS 3
// A poured stream is so many particles wide, and starts at this share of the waves' speed.
#define STREAM_WIDTH 3
#define STREAM_PACE 0.6

double ring_rest_level(const struct ring *ring) {
  return ring->liquid->grid.count * ring->liquid->tank.volume / room_perimeter(ring->room);
}

// As in shaders/sph/survey.comp.
struct post {
  float onward[2];
  uint32_t cells[2];
};

static uint32_t cell_before(const struct pool *pool, const struct room_place *foot, double cells) {
  uint32_t at[2];
  for (size_t axis = 0; axis < 2; axis++) {
    double cell = (foot->point[2 * axis] - pool->low[axis]) / pool->cell;
    at[axis] = (uint32_t)CLAMPED(cell + cells * foot->normal[2 * axis], 0, pool->cells[axis] - 1);
  }
  return at[1] * pool->cells[0] + at[0];
}

static GLuint create_posts(const struct ring *ring, struct gpu *gpu) {
  struct post *posts = allocate(ring->columns, sizeof *posts);
  for (uint32_t i = 0; i < ring->columns; i++) {
    struct room_place foot =
        room_wall_place(ring->room, room_perimeter(ring->room) * i / ring->columns, 0);
    posts[i] = (struct post){
        {(float)foot.normal[2], (float)-foot.normal[0]},
        {cell_before(&ring->pool, &foot, POST_CELLS), cell_before(&ring->pool, &foot, -1)}};
  }
  GLuint buffer = gpu_buffer(gpu, ring->columns * sizeof *posts, posts);
  free(posts);
  return buffer;
}

static void prepare_rolling(struct ring *ring, struct gpu *gpu) {
  const struct room_layout *room = ring->room;
  vec4 corners[ROOM_CORNER_LIMIT + 1] = {0};
  for (int i = 0; i <= room->corner_count; i++) {
    const double *corner = room->corners[i % room->corner_count];
    glm_vec3_copy((vec3){(float)corner[0], (float)corner[1], (float)room->starts[i]}, corners[i]);
  }
  ring->corners = gpu_buffer(gpu, sizeof corners, corners);
  ring->rolled = gpu_buffer(gpu, ring->liquid->grid.count * sizeof(struct particle), NULL);
  ring->roll = kernel_load(gpu, "sph/roll.comp", NULL);
  kernel_set(ring->roll, "wall_count", room->corner_count);
  kernel_set(ring->roll, "wall_height", room->wall_height);
  kernel_set(ring->roll, "dome_radius", room->form == ROOM_DOME ? room->radius : 0);
}

void ring_init(struct ring *ring, struct gpu *gpu, const struct room_layout *room,
               struct liquid *liquid) {
  const struct tank *tank = &liquid->tank;
  double perimeter = room_perimeter(room);
  *ring = (struct ring){room, liquid};
  ring->columns = (uint32_t)CLAMPED(perimeter / (COLUMN_SPACINGS * tank->spacing), 8, COLUMN_LIMIT);
  pool_init(&ring->pool, gpu, room, tank->spacing);
  ring->tallies = gpu_buffer(gpu, ring->columns * sizeof(uint32_t), NULL);
  ring->posts = create_posts(ring, gpu);
  ring->shore = list_image_create(gpu, GL_RGBA32F, ring->columns, NULL);
  struct kernel *kernels[] = {ring->tally = kernel_load(gpu, "sph/tally.comp", NULL),
                              ring->survey = kernel_load(gpu, "sph/survey.comp", NULL),
                              ring->pour = kernel_load(gpu, "sph/pour.comp", NULL), ring->pool.step,
                              liquid->move};
  for (size_t i = 0; i < COUNT_OF(kernels); i++) {
    kernel_set(kernels[i], "columns", ring->columns);
    kernel_set(kernels[i], "columns_a_metre", ring->columns / perimeter);
  }
  kernel_set(ring->survey, "particle_area", tank->volume);
  kernel_set(ring->survey, "rest_level", ring_rest_level(ring));
  kernel_set(ring->pour, "particle_count", liquid->grid.count);
  kernel_set(ring->pour, "spacing", tank->spacing);
  kernel_set(ring->pour, "stream_width", STREAM_WIDTH);
  kernel_set(ring->pour, "tank_size", tank->size[0], tank->size[1]);
  prepare_rolling(ring, gpu);
}

void ring_reset(struct ring *ring) {
  pool_reset(&ring->pool);
  list_image_fill(&ring->shore, NULL);
  ring->next_poured = 0;
  ring->owed = 0;
}

// The floor is folded down, so that a touch on it lies below the foot of the nearest wall.
static void unroll(const struct room_layout *room, struct room_place place,
                   struct pointer *pointer) {
  if (place.part == ROOM_FLOOR) {
    struct room_faces walls = {0};
    for (int i = 0; i < room->corner_count; i++)
      walls.walls[i] = true;
    const double point[3] = {place.point[0], 0, place.point[2]};
    room_nearest(room, &walls, point, &place);
    place.up = -place.distance;
  }
  vec3 normal = {(float)place.normal[0], (float)place.normal[1], (float)place.normal[2]};
  vec3 onward, upward;
  glm_vec3_crossn(GLM_YUP, normal, onward);
  glm_vec3_cross(normal, onward, upward);
  glm_vec3_copy((vec3){(float)place.along, (float)place.up, 0}, pointer->origin);
  glm_vec3_copy(
      (vec3){glm_vec3_dot(pointer->velocity, onward), glm_vec3_dot(pointer->velocity, upward), 0},
      pointer->velocity);
}

void ring_handle(struct ring *ring, const struct touch *touch, double usual_radius) {
  struct pointer *on_sheet = pointers_handle(&ring->liquid->pointers, touch, usual_radius),
                 *on_pool = pointers_handle(&ring->pool.pointers, touch, usual_radius);
  if (!on_sheet || !on_pool)
    return;
  struct room_faces faces = ring->room->built;
  faces.ceiling = false;
  struct room_place place;
  if (!room_touch_place(ring->room, &faces, touch->event, &place)) {
    on_sheet->strength = on_pool->strength = 0;
    return;
  }
  for (int axis = 0; axis < 3; axis++) {
    on_pool->origin[axis] = (float)place.point[axis];
    on_pool->direction[axis] = on_sheet->direction[axis] = 0;
  }
  unroll(ring->room, place, on_sheet);
}

// Finds each column's level, and what pushes it along the wall.
static void survey(struct ring *ring, double seconds) {
  const struct liquid *liquid = ring->liquid;
  const struct sph_params *params = liquid->params;
  double wave_speed = liquid->pacing.wave_speed;
  gpu_clear(ring->tallies);
  kernel_set(ring->tally, "falling_speed", 0.9 * STREAM_PACE * wave_speed);
  kernel_run(ring->tally, liquid->grid.count, BUFFERS(liquid->grid.particles, ring->tallies));

  vec3 gravity;
  tank_world_gravity(params, gravity);
  // As many swells as fit, if each is as long as a free wave of the rocking's period.
  double swells = round(room_perimeter(ring->room) / (wave_speed * params->rock_period));
  kernel_set_floats(ring->survey, "gravity", gravity, 1);
  kernel_set(ring->survey, "swells", CLAMPED(swells, 1, ring->columns / 8.0));
  kernel_set(ring->survey, "swing", 2 * M_PI * liquid->swing);
  kernel_set(ring->survey, "rock", sin(params->rock * M_PI / 180));
  kernel_set(ring->survey, "easing",
             -expm1(-seconds * wave_speed / (EASING_SPACINGS * liquid->tank.spacing)));
  list_image_bind(&ring->shore, SHORE_UNIT);
  pool_bind(&ring->pool);
  kernel_run(ring->survey, ring->columns, BUFFERS(ring->tallies, ring->posts));
}

// Each finger takes its own run of particles, so a tick may take only so many.
static void pour(struct ring *ring, double seconds) {
  const struct liquid *liquid = ring->liquid;
  uint32_t count = liquid->grid.count, fingers = (uint32_t)liquid->pointers.count;
  double speed = STREAM_PACE * liquid->pacing.wave_speed;
  ring->owed = fingers ? ring->owed + seconds * speed / liquid->tank.spacing : 1;
  uint32_t rows = (uint32_t)fmin(ring->owed, floor(count / (double)POINTER_LIMIT / STREAM_WIDTH));
  if (!fingers || !rows)
    return;
  ring->owed = fmod(ring->owed, 1);
  pointers_share(&liquid->pointers, ring->pour);
  kernel_set(ring->pour, "first", ring->next_poured);
  kernel_set(ring->pour, "speed", speed);
  kernel_set(ring->pour, "fallen", ring->owed);
  uint32_t poured = fingers * rows * STREAM_WIDTH;
  kernel_run(ring->pour, poured, BUFFERS(liquid->grid.particles));
  ring->next_poured = (ring->next_poured + poured) % count;
}

void ring_step(struct ring *ring, double seconds) {
  survey(ring, seconds);
  pour(ring, seconds);
  pool_step(&ring->pool, ring->liquid->pacing.wave_speed, seconds);
}

void ring_roll_up(void *context) {
  const struct ring *ring = context;
  const struct particle_grid *grid = &ring->liquid->grid;
  kernel_run(ring->roll, grid->count, BUFFERS(grid->particles, ring->rolled, ring->corners));
}
