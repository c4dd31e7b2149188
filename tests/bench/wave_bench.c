// Waves by both methods: the whole tick, a substep beside a bare stencil, frames beside plain
// differences and zfp, preparing an atlas, and a crowd.
#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "sim/wave/solver.h"
#include "tests/bench/difference_peer.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/bench/zfp_peer.h"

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
  struct timing stencils = {gpu}, steps = {gpu};
  int substep_count = 0;
  for (int round = 0; round < ROUNDS; round++) {
    timing_start(&stencils);
    for (int i = 0; i < 20; i++)
      kernel_run_grid(kernel, SIDE, SIDE, 1, NO_BUFFERS);
    timing_stop(&stencils);
    TIME(&steps, 1)
    substep_count = wave_solver_step(&solver, (struct wave_medium){.speed = 0.5}, 0.5);
  }
  double bare = timing_median(&stencils) / (20 * SIDE * SIDE);
  double substep = timing_median(&steps) / substep_count / lattice.laplacian.count;
  report("Bare 5-point stencil on 512² images", 1e9 * bare, "ns/sample");
  report("Wave substep on the bunny", 1e9 * substep, "ns/sample");
  report_at_most("Substep over stencil", substep / bare, "×", 5);
  wave_solver_free(&solver);
  lattice_free(&lattice);
}

struct totals {
  double raw, ours, zstd, zfp, plain;
  double our_seconds, zfp_seconds, plain_seconds;
  double ticks_a_second, frame_bytes;
};

// Touches of the simulation's usual radius, or with `fields` added.
struct play {
  const char *points, *fields;
  int ticks, touch_every, touches;
  bool with_peers;
};

struct run {
  struct play play;
  vec3 *points;
  uint32_t point_count;
  uint64_t random;
  struct totals totals;
  struct samples *last; // the heights of the frame before
};

static void compare_with_peers(struct scene *scene, struct run *run, const struct bundle *bundle,
                               const struct samples *now) {
  struct totals *totals = &run->totals;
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
  struct difference_result plain = pack_difference(now->data, run->last->data, now->count);
  totals->plain += (double)plain.bytes;
  totals->plain_seconds += plain.seconds;
  free(packed);
  free(heights);
}

static void inspect(struct scene *scene, int tick, const struct bundle *bundle, void *context) {
  struct run *run = context;
  const struct snapshot *snapshot = bundle->snapshot;
  for (uint32_t i = 0; run->play.with_peers && i < snapshot->manifest->channel_count; i++) {
    if (strcmp(snapshot->manifest->channels[i].name, "w.height") != 0)
      continue;
    if (run->last && (tick + tick / 60) % PEER_EVERY == 0) // at every phase of the touches
      compare_with_peers(scene, run, bundle, snapshot->channels[i]);
    SHARED_ASSIGN(&run->last, snapshot->channels[i]);
  }
}

static void touch_at_random(struct scene *scene, int tick, void *context) {
  struct run *run = context;
  for (int i = 0; tick % run->play.touch_every == 0 && i < run->play.touches; i++) {
    const float *point = run->points[random_below(&run->random, run->point_count)];
    test_touch(scene, JSON({"type": "impulse", "point": [%f, %f, %f] %s}), point[0], point[1],
                            point[2], run->play.fields);
  }
}

static struct totals stream(struct scene *scene, struct play play) {
  struct run run = {play, .random = 1};
  run.points = test_static(scene, play.points, &run.point_count);
  struct streamed streamed =
      time_streaming(scene, (struct playing){play.ticks, 1, touch_at_random, inspect, &run});
  run.totals.ticks_a_second = streamed.ticks_a_second;
  run.totals.frame_bytes = streamed.frame_bytes;
  free(run.points);
  shared_release(run.last);
  return run.totals;
}

static struct scene *bunny(const char *method, int resolution) {
  return test_scene(JSON({"objects": {"bunny": {"model": "%s", "size": 1.5}},
      "simulations": {"w": {"type": "wave", "on": "bunny", "bits": 12, "method": "%s", "resolution": %d}}}),
                          BUNNY, method, resolution);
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
  report("Plain differences and zstd: their size over ours", totals.plain / totals.ours, "×");
  report("Plain differences and zstd: their time over ours",
         totals.plain_seconds / totals.our_seconds, "×");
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

  struct timing loading = {0};
  timing_start(&loading);
  scene = bunny("atlas", 64);
  timing_stop(&loading);
  report_at_most("Loading the bunny and preparing its atlas, uncached", timing_total(&loading), "s",
                 5);
  // The usual touch is a Gaussian of 2.5 spacings, whose ripples are 12 texels long.
  struct totals totals = stream(scene, (struct play){"w.points", "", TICKS, 20, 1, true});
  report("Bunny's atlas 6×64×64: float32 over frames", totals.raw / totals.ours, "×");
  report("Bunny's atlas: plain differences' size over ours", totals.plain / totals.ours, "×");
  report_at_least("Bunny's atlas: zfp's size over ours", totals.zfp / totals.ours, "×", 1.8);
  scene_free(scene);
}

static void measure_scenes(void) {
  struct scene *scene = test_embedded_scene("ripples");
  struct totals totals = stream(scene, (struct play){"ripples.points", "", 180, 1, 50});
  report_at_least("ripples with 50 impulses a tick", totals.ticks_a_second, "ticks/s", 60);
  report("The stream of ripples", totals.frame_bytes * 60 * 8e-6, "Mbit/s");
  totals = stream(
      scene, (struct play){"ripples.points", JSON(, "radius": 100, "strength": 1e-4), 60, 1, 50});
  report_at_least("The same, each as wide as the statue", totals.ticks_a_second, "ticks/s", 60);
  scene_free(scene);

  scene = test_embedded_scene("mirror");
  totals = stream(scene, (struct play){"pond.points", "", 400, 20, 1});
  report_at_least("mirror, with rain and wakes", totals.ticks_a_second, "ticks/s", 60);
  report("The stream of mirror", totals.frame_bytes * 60 * 8e-6, "Mbit/s");
  scene_free(scene);
}

int main(void) {
  measure_mesh();
  measure_atlas();
  measure_scenes();
}
