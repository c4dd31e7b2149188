// How often a tick stops for the GPU, counted at the OpenGL calls that do.
#include "server/show/show.h"
#include "sim/gpu/staging.h"
#include "tests/gpu/spraying.h"

static int waits, direct_reads;

static void count_buffer_read(GLenum target) {
  GLint usage;
  glGetBufferParameteriv(target, GL_BUFFER_USAGE, &usage);
  direct_reads += usage != GL_STREAM_READ;
  waits++;
}

#define COUNTED(type, name, count, parameters, arguments) \
  static type real_##name;                                \
  static void GLAD_API_PTR counted_##name parameters {    \
    count;                                                \
    real_##name arguments;                                \
  }                                                       \
  static void count_##name(void) {                        \
    if (glad_##name != counted_##name)                    \
      real_##name = glad_##name;                          \
    glad_##name = counted_##name;                         \
  }
COUNTED(PFNGLFINISHPROC, glFinish, waits++, (void), ())
COUNTED(PFNGLGETBUFFERSUBDATAPROC, glGetBufferSubData, count_buffer_read(target),
        (GLenum target, GLintptr offset, GLsizeiptr size, void *out), (target, offset, size, out))
COUNTED(PFNGLGETTEXIMAGEPROC, glGetTexImage, waits++,
        (GLenum target, GLint level, GLenum format, GLenum type, void *out),
        (target, level, format, type, out))

static void start_counting(void) {
  test_device();
  count_glFinish();
  count_glGetBufferSubData();
  count_glGetTexImage();
  // No tick uses the other ways to wait. One that begins to will crash here, and should be counted.
  glad_glMapBuffer = NULL;
  glad_glMapBufferRange = NULL;
  glad_glReadPixels = NULL;
  glad_glClientWaitSync = NULL;
  waits = direct_reads = 0;
}

// With the work that a frame asks for, but not the frame's own read-back, which is behind a fence.
static int waits_in_a_tick(struct scene *scene) {
  int before = waits;
  scene_step(scene);
  for (int i = 0; i < scene->channel_count; i++)
    if (scene->channels[i].prepare && channel_is_streamed(&scene->channels[i]))
      scene->channels[i].prepare(scene->channels[i].context);
  return waits - before;
}

TEST(thirty_painters_and_their_undos_wait_once_a_tick) {
  start_counting();
  struct scene *scene = test_scene(WALL_SCENE, 256, "");
  for (int tick = 0; tick < 6; tick++) {
    for (uint32_t painter = 1; painter <= 30; painter++) {
      spray_at(scene, painter, 0.06 * painter - 0.9, 0.1 * tick, "\"id\": 1, \"angle\": 4");
      if (painter % 10 == (uint32_t)tick)
        send_as(scene, painter, JSON({"type" : "undo"}));
    }
    assert_int_equal(waits_in_a_tick(scene), 1);
  }
  struct sprayed sprayed = sprayed_read(scene);
  assert_true(sprayed_at(&sprayed, 0.06f * 29 - 0.9f, 0.5f, 0)[3] > 0);
  assert_int_equal(waits_in_a_tick(scene), 0);
  assert_int_equal(direct_reads, 0);
  sprayed_free(&sprayed);
  scene_free(scene);
}

TEST(no_embedded_scene_waits_twice_in_a_tick_or_reads_a_working_buffer) {
  struct error error;
  struct show show;
  assert_ok(show_load(&show, NULL, NULL, true, &error));
  start_counting();
  for (int i = 0; i < show.scene_count; i++) {
    const char *name = show.scenes[i].spec.name;
    struct scene *scene = test_embedded_scene(name);
    for (int tick = 0; tick < 3; tick++) {
      int count = waits_in_a_tick(scene);
      require(count <= 1, "%s waits %d times in a tick", name, count);
      require(count || strcmp(name, "metaballs") != 0, "the wait of metaballs was not counted");
    }
    require(!direct_reads, "%s reads a working buffer", name);
    scene_free(scene);
  }
  show_free(&show);
}

TEST(staging_keeps_its_parts_in_order_as_it_grows) {
  struct error error;
  struct gpu gpu;
  uint32_t values[100], taken[COUNT_OF(values) + 1] = {[COUNT_OF(values)] = 1};
  for (uint32_t i = 0; i < COUNT_OF(values); i++)
    values[i] = 7 * i;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  GLuint buffer = gpu_buffer(&gpu, sizeof values, values);
  struct staging staging = {0};
  for (size_t i = COUNT_OF(values); i--;)
    staging_add(&staging, buffer, i * sizeof *values, sizeof *values);
  staging_take(&staging, sizeof taken, taken);
  for (size_t i = 0; i < COUNT_OF(values); i++)
    assert_int_equal(taken[i], values[COUNT_OF(values) - 1 - i]);
  assert_int_equal(taken[COUNT_OF(values)], 0);
  assert_ok(gpu_check(&gpu, &error));
  gpu_close(&gpu);
}
