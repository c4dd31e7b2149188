#include "sim/wave/solver.h"

#include "protocol/support/memory.h"

#include <string.h>

// The scheme is stable while frequency × substep stays under 2.
#define PHASE_LIMIT 1.9
// What rounding leaves on the diagonal of a square, whose true weight is 0.
#define NEGLIGIBLE_WEIGHT 1e-4f

struct link {
  uint32_t neighbour;
  float pull; // weight over area
};

// Links go in pairs, one pair to a texel. One that is left over is paired with a link of no pull.
static void upload_links(struct wave_solver *solver, struct gpu *gpu) {
  const struct laplacian *laplacian = &solver->lattice->laplacian;
  const uint32_t *starts = laplacian->links.starts;
  struct link *links = allocate(starts[laplacian->count] + laplacian->count, sizeof *links);
  uint32_t(*spans)[2] = allocate(laplacian->count, sizeof *spans), count = 0;
  for (uint32_t i = 0; i < laplacian->count; i++) {
    spans[i][0] = count / 2;
    for (uint32_t e = starts[i]; e < starts[i + 1]; e++)
      if (laplacian->weights[e] > NEGLIGIBLE_WEIGHT)
        links[count++] = (struct link){laplacian->links.neighbours[e],
                                       laplacian->weights[e] / laplacian->areas[i]};
    if (count % 2)
      links[count++] = (struct link){i, 0};
    spans[i][1] = count / 2;
  }
  solver->spans = list_image_create(gpu, GL_RG32UI, laplacian->count, spans);
  solver->pairs = list_image_create(gpu, GL_RGBA32UI, count / 2, links);
  free(spans);
  free(links);
}

void wave_solver_init(struct wave_solver *solver, struct gpu *gpu, const struct lattice *lattice) {
  size_t count = lattice->laplacian.count;
  *solver = (struct wave_solver){
      .lattice = lattice,
      .step = kernel_load(gpu, "wave/step.comp", NULL),
      .lift = kernel_load(gpu, "wave/lift.comp", NULL),
      .copy_heights = kernel_load(gpu, "wave/heights.comp", NULL),
      .states = list_image_create(gpu, GL_RG32F, count, NULL),
      .next_states = list_image_create(gpu, GL_RG32F, count, NULL),
      .heights = gpu_buffer(gpu, count * sizeof(float), NULL),
      .lifts_buffer = gpu_buffer(gpu, count * sizeof(float), NULL),
      .lifts = allocate(count, sizeof(float)),
      .lifts_end = 1,
  };
  upload_links(solver, gpu);
  // Drivers may compile again for the images in use, which the first touch should not wait for.
  wave_solver_step(solver, (struct wave_medium){0}, 1e-3);
  wave_solver_copy_heights(solver);
}

void wave_solver_free(struct wave_solver *solver) {
  free(solver->lifts);
}

static void forget_lifts(struct wave_solver *solver) {
  if (solver->lifts_begin < solver->lifts_end)
    memset(solver->lifts + solver->lifts_begin, 0,
           (solver->lifts_end - solver->lifts_begin) * sizeof(float));
  solver->lifts_begin = UINT32_MAX;
  solver->lifts_end = 0;
}

void wave_solver_reset(struct wave_solver *solver) {
  list_image_fill(&solver->states, NULL);
  forget_lifts(solver);
}

void wave_solver_lift(struct wave_solver *solver, const struct footprint *footprint, float height) {
  for (uint32_t i = 0; i < footprint->count; i++) {
    uint32_t point = footprint->points[i];
    solver->lifts[point] += height * footprint->weights[i];
    solver->lifts_begin = SMALLER(solver->lifts_begin, point);
    solver->lifts_end = LARGER(solver->lifts_end, point + 1);
  }
}

static void apply_half_of_lifts(struct wave_solver *solver) {
  list_image_bind(&solver->states, 0);
  kernel_set(solver->lift, "first", solver->lifts_begin);
  kernel_run(solver->lift, solver->lifts_end - solver->lifts_begin, BUFFERS(solver->lifts_buffer));
}

static void run_substep(struct wave_solver *solver) {
  struct list_image states = solver->states;
  list_image_bind(&states, 0);
  list_image_bind(&solver->next_states, 1);
  kernel_run(solver->step, states.count, NO_BUFFERS);
  solver->states = solver->next_states;
  solver->next_states = states;
}

// Velocities lie half a substep from heights. A touch starts from rest when half of it comes before
// a substep and half after.
static void run_substep_with_lifts(struct wave_solver *solver) {
  gpu_write(solver->lifts_buffer, 0, (solver->lifts_end - solver->lifts_begin) * sizeof(float),
            solver->lifts + solver->lifts_begin);
  apply_half_of_lifts(solver);
  run_substep(solver);
  apply_half_of_lifts(solver);
  forget_lifts(solver);
}

double wave_solver_speed_limit(const struct wave_solver *solver, double restore, double seconds) {
  double frequency = PHASE_LIMIT * WAVE_SUBSTEP_LIMIT / seconds;
  return sqrt(fmax(frequency * frequency - restore, 0) / solver->lattice->stiffness);
}

int wave_solver_step(struct wave_solver *solver, struct wave_medium medium, double seconds) {
  double speed = fmin(medium.speed, wave_solver_speed_limit(solver, medium.restore, seconds));
  double frequency = sqrt(speed * speed * solver->lattice->stiffness + medium.restore);
  int substeps = (int)fmax(ceil(frequency * seconds / PHASE_LIMIT - 1e-9), 1);
  double substep = seconds / substeps;
  kernel_set(solver->step, "substep", substep);
  kernel_set(solver->step, "speed_squared", speed * speed);
  kernel_set(solver->step, "restore", medium.restore);
  kernel_set(solver->step, "velocity_kept", exp(-medium.damping * substep));
  kernel_set(solver->step, "push_seconds",
             medium.damping > 0 ? -expm1(-medium.damping * substep) / medium.damping : substep);
  list_image_bind(&solver->spans, 2);
  list_image_bind(&solver->pairs, 3);
  for (int i = 0; i < substeps; i++)
    (solver->lifts_begin < solver->lifts_end ? run_substep_with_lifts : run_substep)(solver);
  return substeps;
}

void wave_solver_copy_heights(void *context) {
  struct wave_solver *solver = context;
  list_image_bind(&solver->states, 0);
  kernel_run(solver->copy_heights, solver->states.count, BUFFERS(solver->heights));
}
