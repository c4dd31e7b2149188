// From the GPU's floats, through the quantiser and the codec, to a client's values.
#include "protocol/codec/encoder.h"
#include "protocol/support/shared.h"
#include "tests/support/scenes.h"
#include "tests/unit/synthetic_stream.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static struct error error;
static struct capture capture;

static struct scene *two_waves(void) {
  return test_scene(JSON({"objects": {"a": {"shape": "sphere", "segments": 60}, "b": {"shape": "sphere", "segments": 20, "position": [9, 0, 0]}},
      "simulations": {"w": {"type": "wave", "on": "a", "resolution": 2, "bits": 12, "range": 0.01},
                      "other": {"type": "wave", "on": "b", "resolution": 2}}}));
}

TEST(decoded_values_lie_within_half_a_step_even_far_beyond_the_range) {
  struct scene *scene = two_waves();
  struct encoder encoder = {0};
  struct decoder decoder;
  struct snapshot *last = NULL, *before = NULL;
  capture_init(&capture, scene);
  decoder_init(&decoder, scene->manifest);
  double step = scene->manifest->channels[1].step, largest = 0;
  assert_near(step, 0.02 / 4096, 1e-12);
  for (int tick = 0; tick < 40; tick++) {
    if (tick % 20 == 0)
      test_touch(scene,
                 JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.1, "strength": %g}),
                       tick ? -3 : 0.008);
    test_steps(scene, 1);
    struct snapshot *now = test_snapshot(&capture, last);
    struct packet *packet =
        last ? encode_delta(&encoder, now, last, before) : encode_refresh(&encoder, now, 0);
    assert_ok(decoder_apply(&decoder, packet->data, packet->size, &error));
    assert_decoded(&decoder, now);
    uint32_t count;
    float *heights = test_channel(scene, "w.height", &count);
    for (uint32_t i = 0; i < count; i++) {
      assert_near(((int32_t *)decoder.channels[1].now.data)[i] * step, heights[i],
                  step / 2 + fabsf(heights[i]) * 0x1p-22);
      largest = fmax(largest, fabsf(heights[i]));
    }
    free(heights);
    shared_release(packet);
    shared_release(before);
    before = last;
    last = now;
  }
  assert_true(largest > 200 * 0.01);
  shared_release(before);
  shared_release(last);
  decoder_free(&decoder);
  encoder_free(&encoder);
  capture_free(&capture);
  scene_free(scene);
}

TEST(a_read_back_holds_its_own_tick_while_the_next_step_runs) {
  struct scene *scene = two_waves();
  capture_init(&capture, scene);
  test_touch(scene, JSON({"type": "impulse", "point": [0, 1, 0], "radius": 0.1, "strength": 0.01}));
  float *heights[CAPTURE_DEPTH];
  for (int i = 0; i < CAPTURE_DEPTH; i++) {
    scene_step(scene);
    capture_begin(&capture, (struct moment){.tick = (uint64_t)i});
    heights[i] = test_channel(scene, "w.height", NULL);
  }
  scene_step(scene);
  for (int i = 0; i < CAPTURE_DEPTH; i++) {
    struct snapshot *snapshot = capture_finish(&capture, 60);
    require(snapshot && snapshot->moment.tick == (uint64_t)i, "read-back %d is missing", i);
    const struct samples *samples = snapshot->channels[1];
    for (uint32_t k = 0; k < samples->count; k++)
      assert_near(((int32_t *)samples->data)[k], heights[i][k] / scene->manifest->channels[1].step,
                  0.501);
    free(heights[i]);
    shared_release(snapshot);
  }
  capture_free(&capture);
  scene_free(scene);
}

static float sum_of_squares(struct scene *scene, const char *name) {
  uint32_t count;
  float *values = test_channel(scene, name, &count), sum = 0;
  for (uint32_t i = 0; i < count; i++)
    sum += values[i] * values[i];
  free(values);
  return sum;
}

TEST(huge_values_saturate_and_one_that_is_not_finite_resets_its_simulation_alone) {
  struct scene *scene = two_waves();
  capture_init(&capture, scene);
  test_touch(scene, JSON({"type": "impulse", "point": [0, 1, 0]}));
  test_touch(scene, JSON({"type": "impulse", "point": [9, 1, 0]}));
  test_steps(scene, 2);
  struct channel *channel = scene_find_channel(scene, "w.height"), real = *channel;
  channel->prepare = NULL;
  gpu_write(channel->buffer, 0, 4 * sizeof(float), (float[]){1e30f, -1e30f, NAN, INFINITY});
  struct snapshot *snapshot = test_snapshot(&capture, NULL);
  const int32_t expected[] = {1 << 30, -(1 << 30), 0, 0};
  assert_memory_equal(snapshot->channels[1]->data, expected, sizeof expected);
  *channel = real;
  assert_near(sum_of_squares(scene, "w.height"), 0, 0);
  assert_true(sum_of_squares(scene, "other.height") > 0);
  shared_release(snapshot);
  capture_free(&capture);
  scene_free(scene);
}

TEST(a_broken_shader_or_a_buffer_past_the_limit_fails_the_context) {
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  kernel_run_grid(
      kernel_from_text(&gpu, "typo", "layout(local_size_x = 1) in;\nvoid main() { x; }"), 1, 1, 1,
      NO_BUFFERS);
  assert_refused(gpu_check(&gpu, &error), ERROR_GPU, "shader typo does not compile");
  gpu_close(&gpu);
  assert_ok(gpu_open(&gpu, test_device(), &error));
  gpu_buffer(&gpu, gpu.buffer_limit + 1, NULL);
  assert_refused(gpu_check(&gpu, &error), ERROR_TOO_LARGE, "this device's limit");
  gpu_close(&gpu);
}

TEST(a_run_longer_than_one_row_of_groups_reaches_every_item_once) {
  enum { COUNT = 70001 };
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  GLuint buffer = gpu_buffer(&gpu, (COUNT + 1) * sizeof(uint32_t), NULL);
  kernel_run(kernel_from_text(&gpu, "count",
                              "#define GROUP_SIZE 1\n#include \"lib/invocation.glsl\"\n"
                              "layout(std430, binding = 0) buffer Items { uint items[]; };\n"
                              "void main() { if (invocation() < invocation_count) "
                              "atomicAdd(items[invocation()], 1u); }"),
             COUNT, BUFFERS(buffer));
  uint32_t *items = allocate(COUNT + 1, sizeof *items);
  gpu_read(buffer, 0, (COUNT + 1) * sizeof *items, items);
  for (uint32_t i = 0; i <= COUNT; i++)
    require(items[i] == (i < COUNT), "item %u was reached %u times", i, items[i]);
  free(items);
  gpu_close(&gpu);
}

TEST(gl_debug_output_ends_a_test) {
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  pid_t child = fork();
  if (!child) {
    glEnable(0xdead);
    _exit(0);
  }
  int status;
  waitpid(child, &status, 0);
  assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGABRT);
  gpu_close(&gpu);
}
