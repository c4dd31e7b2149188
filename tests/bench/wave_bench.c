// Waves on the bunny: the whole tick, a substep beside a bare stencil, and frames beside zstd and
// zfp.
#include "protocol/support/shared.h"
#include "server/stream/chains.h"
#include "sim/support/random.h"
#include "sim/wave/solver.h"
#include "tests/bench/figures.h"
#include "tests/bench/zfp_peer.h"
#include "tests/support/scenes.h"

#include <zstd.h>

enum { TICKS = 900, PEER_EVERY = 15, ROUNDS = 15, SIDE = 512 };

static const char stencil[] =
    "layout(local_size_x = 16, local_size_y = 8) in;\n"
    "layout(r32f, binding = 0) readonly uniform image2D from;\n"
    "layout(r32f, binding = 1) writeonly uniform image2D to;\n"
    "void main() {\n"
    "  ivec2 p = ivec2(gl_GlobalInvocationID.xy);\n"
    "  imageStore(to, p, 0.2 * (imageLoad(from, p) + imageLoad(from, p + ivec2(1, 0)) +\n"
    "    imageLoad(from, p - ivec2(1, 0)) + imageLoad(from, p + ivec2(0, 1)) +\n"
    "    imageLoad(from, p - ivec2(0, 1))));\n"
    "}\n";

// Turn about, so that both see the same machine.
static void compare_with_stencil(struct scene *scene) {
  struct gpu *gpu = &scene->gpu;
  struct kernel *kernel = kernel_from_text(gpu, "stencil", stencil);
  float *zeros = allocate(SIDE * SIDE, sizeof *zeros);
  for (GLuint unit = 0; unit < 2; unit++) {
    glBindImageTexture(unit, gpu_texture(gpu, GL_R32F, SIDE, SIDE, GL_NEAREST), 0, GL_FALSE, 0,
                       GL_READ_WRITE, GL_R32F);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RED, GL_FLOAT, zeros);
  }
  free(zeros);
  struct lattice lattice = {0};
  struct wave_solver solver;
  lattice_add_mesh(&lattice, &scene->objects[0].mesh);
  lattice_finish(&lattice);
  wave_solver_init(&solver, gpu, &lattice);
  double stencils[ROUNDS], substeps[ROUNDS];
  for (int round = 0; round < ROUNDS; round++) {
    double started = clock_seconds();
    for (int i = 0; i < 20; i++)
      kernel_run_grid(kernel, SIDE, SIDE, 1, NO_BUFFERS);
    gpu_wait(gpu);
    stencils[round] = (clock_seconds() - started) / (20 * SIDE * SIDE);
    started = clock_seconds();
    int count = wave_solver_step(&solver, (struct wave_medium){.speed = 0.5}, 0.5);
    gpu_wait(gpu);
    substeps[round] = (clock_seconds() - started) / count / lattice.laplacian.count;
  }
  report("Bare 5-point stencil on 512² images", 1e9 * median(stencils, ROUNDS), "ns/sample");
  report("Wave substep on the bunny", 1e9 * median(substeps, ROUNDS), "ns/sample");
  report_at_most("Substep over stencil", median(substeps, ROUNDS) / median(stencils, ROUNDS), "×",
                 5);
  wave_solver_free(&solver);
  lattice_free(&lattice);
}

struct totals {
  double raw, ours, zstd, zfp;
  double our_seconds, zfp_seconds;
};

static void compare_with_peers(struct scene *scene, const struct bundle *bundle,
                               struct totals *totals) {
  uint32_t count;
  float *heights = test_channel(scene, "w.height", &count);
  size_t size = count * sizeof *heights;
  void *packed = allocate(ZSTD_compressBound(size), 1);
  struct zfp_result zfp =
      zfp_at_error(heights, count, 0, scene_find_channel(scene, "w.height")->format.step / 2);
  totals->raw += (double)size;
  totals->ours += (double)bundle->deltas[0]->size;
  totals->our_seconds += bundle->encode_seconds;
  totals->zstd += (double)ZSTD_compress(packed, ZSTD_compressBound(size), heights, size, 3);
  totals->zfp += (double)zfp.bytes;
  totals->zfp_seconds += zfp.seconds;
  free(packed);
  free(heights);
}

static void stream_with_touches(struct scene *scene) {
  static struct capture capture;
  static struct chains chains;
  capture_init(&capture, scene);
  chains.demands[0].wanted = true;
  uint32_t count;
  vec3 *points = test_static(scene, "w.points", &count);
  struct totals totals = {0};
  double seconds = 0, bytes = 0;
  uint64_t random = 1;
  for (int tick = 0; tick <= TICKS; tick++) {
    double started = clock_seconds();
    const float *point = points[random_below(&random, count)];
    if (tick % 20 == 0)
      test_touch(scene, JSON({"type": "impulse", "point": [%f, %f, %f]}), point[0], point[1],
                              point[2]);
    scene_step(scene);
    capture_begin(&capture, (struct moment){0});
    struct snapshot *snapshot = capture_finish(&capture, 60);
    struct bundle *bundle = chains_encode(&chains, snapshot);
    if (tick) {
      seconds += clock_seconds() - started;
      bytes += (double)bundle->deltas[0]->size;
      if ((tick + tick / 60) % PEER_EVERY == 0) // at every phase of the touches
        compare_with_peers(scene, bundle, &totals);
    }
    shared_release(bundle);
    shared_release(snapshot);
  }
  report_at_least("Bunny: step, quantise, read back and encode, in turn", TICKS / seconds,
                  "ticks/s", 60);
  report_at_least("float32 over frames, at 12 bits", TICKS * 4.0 * count / bytes, "×", 8);
  report("float32 over zstd alone", totals.raw / totals.zstd, "×");
  report("float32 over zfp at the same largest error", totals.raw / totals.zfp, "×");
  report_at_least("zfp's size over ours", totals.zfp / totals.ours, "×", 2.2);
  report_at_least("zfp's encoding time over ours", totals.zfp_seconds / totals.our_seconds, "×", 3);
  free(points);
  capture_free(&capture);
  chains_free(&chains);
}

int main(void) {
  struct scene *scene = test_scene(
      JSON({"objects": {"bunny": {"model": "%s", "size": 1.5}},
      "simulations": {"w": {"type": "wave", "on": "bunny", "bits": 12}}}),
            sample_path("models/stanford-bunny.obj").text);
  stream_with_touches(scene);
  compare_with_stencil(scene);
  scene_free(scene);
}
