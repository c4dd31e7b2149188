// Waves by both methods: the whole tick, a substep beside a bare stencil, frames beside zstd and
// zfp, preparing an atlas, and a crowd.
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
  double ticks_a_second, frame_bytes;
};

static void compare_with_peers(struct scene *scene, const struct bundle *bundle,
                               struct totals *totals) {
  uint32_t count;
  float *heights = test_channel(scene, "w.height", &count);
  size_t size = count * sizeof *heights;
  void *packed = allocate(ZSTD_compressBound(size), 1);
  const struct channel_format *format = &scene_find_channel(scene, "w.height")->format;
  struct zfp_result zfp = zfp_at_error(heights, format->columns, format->rows, format->step / 2);
  totals->raw += (double)size;
  totals->ours += (double)bundle->deltas[0]->size;
  totals->our_seconds += bundle->encode_seconds;
  totals->zstd += (double)ZSTD_compress(packed, ZSTD_compressBound(size), heights, size, 3);
  totals->zfp += (double)zfp.bytes;
  totals->zfp_seconds += zfp.seconds;
  free(packed);
  free(heights);
}

// Touches of the simulation's usual radius, or with `fields` added.
struct play {
  const char *points, *fields;
  int ticks, touch_every, touches;
  bool with_peers;
};

// Steps, quantises, reads back and encodes, in turn.
static struct totals stream(struct scene *scene, struct play play) {
  struct capture *capture = allocate(1, sizeof *capture);
  struct chains *chains = allocate(1, sizeof *chains);
  capture_init(capture, scene);
  chains->demands[0].wanted = true;
  uint32_t count;
  vec3 *points = test_static(scene, play.points, &count);
  struct totals totals = {0};
  double seconds = 0;
  uint64_t random = 1;
  for (int tick = 0; tick <= play.ticks; tick++) {
    double started = clock_seconds();
    for (int i = 0; tick % play.touch_every == 0 && i < play.touches; i++) {
      const float *point = points[random_below(&random, count)];
      test_touch(scene, JSON({"type": "impulse", "point": [%f, %f, %f] %s}), point[0], point[1],
                              point[2], play.fields);
    }
    scene_step(scene);
    capture_begin(capture, (struct moment){0});
    struct snapshot *snapshot = capture_finish(capture, 60);
    struct bundle *bundle = chains_encode(chains, snapshot);
    if (tick) {
      seconds += clock_seconds() - started;
      totals.frame_bytes += (double)bundle->deltas[0]->size / play.ticks;
      if (play.with_peers && (tick + tick / 60) % PEER_EVERY == 0) // at every phase of the touches
        compare_with_peers(scene, bundle, &totals);
    }
    shared_release(bundle);
    shared_release(snapshot);
  }
  totals.ticks_a_second = play.ticks / seconds;
  free(points);
  capture_free(capture);
  chains_free(chains);
  free(capture);
  free(chains);
  return totals;
}

static struct scene *bunny(const char *method, int resolution) {
  return test_scene(JSON({"objects": {"bunny": {"model": "%s", "size": 1.5}},
      "simulations": {"w": {"type": "wave", "on": "bunny", "bits": 12, "method": "%s", "resolution": %d}}}),
                          sample_path("models/stanford-bunny.obj").text, method, resolution);
}

static void measure_mesh(void) {
  struct scene *scene = bunny("mesh", 64);
  struct totals totals = stream(scene, (struct play){"w.points", "", TICKS, 20, 1, true});
  report_at_least("Bunny: step, quantise, read back and encode, in turn", totals.ticks_a_second,
                  "ticks/s", 60);
  report_at_least("float32 over frames, at 12 bits",
                  4.0 * scene_find_channel(scene, "w.height")->count / totals.frame_bytes, "×", 8);
  report("float32 over zstd alone", totals.raw / totals.zstd, "×");
  report("float32 over zfp at the same largest error", totals.raw / totals.zfp, "×");
  report_at_least("zfp's size over ours", totals.zfp / totals.ours, "×", 2.2);
  report_at_least("zfp's encoding time over ours", totals.zfp_seconds / totals.our_seconds, "×", 3);
  compare_with_stencil(scene);
  scene_free(scene);
}

static void measure_atlas(void) {
  struct scene *scene = test_scene(JSON({"objects": {"art": {"shape": "sculpture", "segments": 165, "size": 1.5}},
      "simulations": {"w": {"type": "wave", "on": "art", "method": "atlas", "resolution": 50}}}));
  report("Triangles under the 6×50×50 atlas, refined from 21,780",
         scene->objects[0].mesh.triangle_count, "");
  report_at_least("Atlas 6×50×50, stepped and streamed (published: 32)",
                  stream(scene, (struct play){"w.points", "", TICKS, 20, 1}).ticks_a_second,
                  "ticks/s", 320);
  scene_free(scene);

  double started = clock_seconds();
  scene = bunny("atlas", 64);
  report_at_most("Loading the bunny and preparing its atlas, uncached", clock_seconds() - started,
                 "s", 5);
  // The usual touch is a Gaussian of 2.5 spacings, whose ripples are 12 texels long.
  struct totals totals = stream(scene, (struct play){"w.points", "", TICKS, 20, 1, true});
  report("Bunny's atlas 6×64×64: float32 over frames", totals.raw / totals.ours, "×");
  report_at_least("Bunny's atlas: zfp's size over ours", totals.zfp / totals.ours, "×", 1.8);
  scene_free(scene);
}

static void measure_scenes(void) {
  struct scene *scene = test_embedded_scene("ripples");
  struct totals totals = stream(scene, (struct play){"ripples.points", "", 180, 1, 50});
  report_at_least("ripples with 50 impulses a tick", totals.ticks_a_second, "ticks/s", 60);
  report_at_most("The stream of ripples", totals.frame_bytes * 60 * 8e-6, "Mbit/s", 50);
  totals = stream(
      scene, (struct play){"ripples.points", JSON(, "radius": 100, "strength": 1e-4), 60, 1, 50});
  report_at_least("The same, each as wide as the statue", totals.ticks_a_second, "ticks/s", 60);
  scene_free(scene);

  scene = test_embedded_scene("mirror");
  totals = stream(scene, (struct play){"pond.points", "", 400, 20, 1});
  report_at_least("mirror, with rain and wakes", totals.ticks_a_second, "ticks/s", 60);
  report_at_most("The stream of mirror", totals.frame_bytes * 60 * 8e-6, "Mbit/s", 50);
  scene_free(scene);
}

int main(void) {
  measure_mesh();
  measure_atlas();
  measure_scenes();
}
