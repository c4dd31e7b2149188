#include "tests/bench/all_pairs_peer.h"

#include "tests/bench/timing.h"

// Between these goes a shader with begin(), visit() and end(). Counts are whole tiles.
#define HEAD                                                                 \
  "#define GROUP_SIZE 256\n"                                                 \
  "#include \"lib/invocation.glsl\"\n"                                       \
  "struct Particle { vec4 place, motion; };\n"                               \
  "layout(std430, binding = 0) readonly buffer From { Particle from[]; };\n" \
  "layout(std430, binding = 1) writeonly buffer To { Particle to[]; };\n"    \
  "shared Particle tile[GROUP_SIZE];\n"                                      \
  "Particle own = Particle(vec4(0.0), vec4(0.0));\n"
#define MAIN                                                                         \
  "void main() {\n"                                                                  \
  "  own = from[invocation()];\n"                                                    \
  "  begin();\n"                                                                     \
  "  for (uint first = 0u; first < invocation_count; first += uint(GROUP_SIZE)) {\n" \
  "    tile[gl_LocalInvocationIndex] = from[first + gl_LocalInvocationIndex];\n"     \
  "    barrier();\n"                                                                 \
  "    for (int k = 0; k < GROUP_SIZE; k++) visit(tile[k]);\n"                       \
  "    barrier();\n"                                                                 \
  "  }\n"                                                                            \
  "  end();\n"                                                                       \
  "  to[invocation()] = own;\n"                                                      \
  "}\n"

static const char flocking[] =
    HEAD "#include \"boids/rules.glsl\"\n"
         "void begin() { own_position = own.place.xyz; own_velocity = own.motion.xyz; own_heading "
         "= unit(own_velocity); }\n"
         "void visit(Particle other) { consider(other.place.xyz, other.motion.xyz, 1.0); }\n"
         "void end() { own.motion.xyz = limited(own_velocity + flocking_force() / 60.0, "
         "max_speed); }\n" MAIN;

static const char densities[] = "#define AXES 2\n" HEAD "#include \"sph/pairs.glsl\"\n"
                                "float sum = 0.0;\n"
                                "void begin() {}\n"
                                "void visit(Particle other) { sum += "
                                "density_share(vec3(other.place.xy - own.place.xy, 0.0)); }\n"
                                "void end() { own.place.w = pressure_at(own_density_share * sum); "
                                "own.motion.w = 1.0 / (own_density_share * sum); }\n" MAIN;

static const char forces[] = "#define AXES 2\n" HEAD "#include \"sph/pairs.glsl\"\n"
                             "vec3 force = vec3(0.0);\n"
                             "void begin() {}\n"
                             "void visit(Particle other) { force += pair_force(own.place, "
                             "own.motion, other.place, other.motion); }\n"
                             "void end() { own.motion.xyz += force * own.motion.w; }\n" MAIN;

// The quicker of two runs, as the first may include compiling.
static double time_passes(struct gpu *gpu, const struct particle_grid *grid,
                          struct kernel **kernels, int kernel_count) {
  GLuint buffers[3] = {grid->particles};
  for (int i = 1; i < 3; i++)
    buffers[i] = gpu_buffer(gpu, grid->count * sizeof(struct particle), NULL);
  require(grid->count % 256 == 0, "%u particles are not whole tiles", grid->count);
  struct timing timing = {gpu};
  TIME(&timing, 2) {
    for (int i = 0; i < kernel_count; i++)
      kernel_run(kernels[i], grid->count, buffers + i, 2);
  }
  return timing_quantile(&timing, 0);
}

double all_pairs_flock_seconds(struct gpu *gpu, const struct flock *flock,
                               const struct boids_params *params) {
  struct kernel *kernel = kernel_from_text(gpu, "all pairs of boids", flocking);
  flock_share_rules(params, kernel);
  return time_passes(gpu, &flock->grid, &kernel, 1);
}

double all_pairs_liquid_seconds(struct gpu *gpu, const struct liquid *liquid) {
  struct kernel *kernels[] = {kernel_from_text(gpu, "all pairs' densities", densities),
                              kernel_from_text(gpu, "all pairs' forces", forces)};
  for (int i = 0; i < 2; i++)
    liquid_share_pairs(liquid, kernels[i]);
  return time_passes(gpu, &liquid->grid, kernels, 2);
}
