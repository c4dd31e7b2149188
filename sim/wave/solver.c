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

// Links go in pairs, one pair to a texel. Links of no pull fill up a point's last or only pair.
static void upload_links(struct wave_solver *solver, struct gpu *gpu) {
  const struct laplacian *laplacian = &solver->lattice->laplacian;
  const uint32_t *starts = laplacian->links.starts;
  struct link *links = allocate(starts[laplacian->count] + 2 * laplacian->count, sizeof *links);
  uint32_t(*spans)[2] = allocate(laplacian->count, sizeof *spans), count = 0;
  for (uint32_t i = 0; i < laplacian->count; i++) {
    spans[i][0] = count / 2;
    for (uint32_t e = starts[i]; e < starts[i + 1]; e++)
      if (fabsf(laplacian->weights[e]) > NEGLIGIBLE_WEIGHT)
        links[count++] = (struct link){laplacian->links.neighbours[e],
                                       laplacian->weights[e] / laplacian->areas[i]};
    while (count % 2 || count / 2 == spans[i][0])
      links[count++] = (struct link){i, 0};
    spans[i][1] = count / 2;
  }
  solver->spans = list_image_create(gpu, GL_RG32UI, laplacian->count, spans);
  solver->pairs = list_image_create(gpu, GL_RGBA32UI, count / 2, links);
  free(spans);
  free(links);
}

void wave_solver_init(struct wave_solver *solver, struct gpu *gpu, const struct lattice *lattice) {
  uint32_t count = lattice->laplacian.count;
  *solver = (struct wave_solver){
      .lattice = lattice,
      .step = kernel_load(gpu, "wave/step.comp", NULL),
      .varied_step = kernel_load(gpu, "wave/step.comp", "#define VARIED"),
      .lift = kernel_load(gpu, "wave/lift.comp", NULL),
      .copy_heights = kernel_load(gpu, "wave/heights.comp", NULL),
      .states = list_image_create(gpu, GL_RG32F, count, NULL),
      .next_states = list_image_create(gpu, GL_RG32F, count, NULL),
      .heights = gpu_buffer(gpu, count * sizeof(float), NULL),
      .lifts = point_values_create(gpu, count),
      .dents = point_values_create(gpu, count),
      .speed_shares = point_values_create(gpu, count),
      .absorption_shares = point_values_create(gpu, count),
  };
  upload_links(solver, gpu);
  // Drivers may compile again for the images in use, which the first touch should not wait for.
  point_values_set(&solver->lifts, 0, 0);
  for (int varied = 1; varied >= 0; varied--) {
    solver->varied = varied;
    wave_solver_step(solver, (struct wave_medium){0}, 1e-3);
  }
  wave_solver_copy_heights(solver);
}

void wave_solver_free(struct wave_solver *solver) {
  free(solver->lifts.values);
  free(solver->dents.values);
  free(solver->speed_shares.values);
  free(solver->absorption_shares.values);
}

void wave_solver_reset(struct wave_solver *solver) {
  list_image_fill(&solver->states, NULL);
  point_values_fill(&solver->lifts, NULL, solver->lattice->laplacian.count);
  point_values_send(&solver->lifts);
  point_values_fill(&solver->dents, NULL, solver->lattice->laplacian.count);
}

static void run_substep(struct wave_solver *solver, struct kernel *step) {
  struct list_image states = solver->states;
  list_image_bind(&states, 0);
  list_image_bind(&solver->next_states, 1);
  kernel_run(step, states.count,
             BUFFERS(solver->speed_shares.buffer, solver->absorption_shares.buffer));
  solver->states = solver->next_states;
  solver->next_states = states;
}

static void apply_half_of_lifts(struct wave_solver *solver, uint32_t count) {
  list_image_bind(&solver->states, 0);
  kernel_run(solver->lift, count, BUFFERS(solver->lifts.buffer));
}

// Velocities lie half a substep from heights. A touch starts from rest when half of it comes before
// a substep and half after.
static void run_substep_with_lifts(struct wave_solver *solver, struct kernel *step) {
  uint32_t first = solver->lifts.begin, count = solver->lifts.end - first;
  point_values_send(&solver->lifts);
  memset(solver->lifts.values + first, 0, count * sizeof(float));
  kernel_set(solver->lift, "first", first);
  apply_half_of_lifts(solver, count);
  run_substep(solver, step);
  apply_half_of_lifts(solver, count);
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
  struct kernel *step = solver->varied ? solver->varied_step : solver->step;
  kernel_set(step, "substep", substep);
  kernel_set(step, "speed_squared", speed * speed);
  kernel_set(step, "restore", medium.restore);
  kernel_set(step, "damping", medium.damping);
  kernel_set(step, "absorption", medium.absorption);
  kernel_set(step, "velocity_kept", exp(-medium.damping * substep));
  kernel_set(step, "push_seconds",
             medium.damping > 0 ? -expm1(-medium.damping * substep) / medium.damping : substep);
  point_values_send(&solver->speed_shares);
  point_values_send(&solver->absorption_shares);
  list_image_bind(&solver->spans, 2);
  list_image_bind(&solver->pairs, 3);
  for (int i = 0; i < substeps; i++)
    (point_values_changed(&solver->lifts) ? run_substep_with_lifts : run_substep)(solver, step);
  return substeps;
}

void wave_solver_copy_heights(void *context) {
  struct wave_solver *solver = context;
  point_values_send(&solver->dents);
  list_image_bind(&solver->states, 0);
  kernel_run(solver->copy_heights, solver->states.count,
             BUFFERS(solver->heights, solver->dents.buffer));
}
