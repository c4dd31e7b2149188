// Multigrid beside Jacobi, the ink scene's whole tick, and its frames beside PNG and JPEG.
#include "sim/import/image.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/gpu/fluid_testing.h"

#include <stb_image_write.h>

enum { SIDE = 256, CYCLES = 4, ROUNDS = 9, SWEEPS_A_LOOK = 500, SWEEP_LIMIT = 60000 };
enum { SETTLING_TICKS = 1200, TICKS = 300, PEER_EVERY = 60 };

// As lean as it can be: it knows of no obstacles.
static const char jacobi_source[] =
    "layout(local_size_x = 32, local_size_y = 4) in;\n"
    "layout(r32f, binding = 0) readonly uniform image2D loads;\n"
    "layout(r32f, binding = 1) readonly uniform image2D from;\n"
    "layout(r32f, binding = 2) writeonly uniform image2D to;\n"
    "void main() {\n"
    "  ivec2 p = ivec2(gl_GlobalInvocationID.xy);\n"
    "  ivec2 low = max(p - 1, 0), high = min(p + 1, imageSize(to) - 1);\n"
    "  imageStore(to, p, 0.25 * (imageLoad(loads, p) +\n"
    "    imageLoad(from, ivec2(low.x, p.y)) + imageLoad(from, ivec2(high.x, p.y)) +\n"
    "    imageLoad(from, ivec2(p.x, low.y)) + imageLoad(from, ivec2(p.x, high.y))));\n"
    "}\n";

static double jacobi_residual(const struct fluid_image *pressures, float loads[SIDE][SIDE]) {
  static float p[SIDE][SIDE];
  fluid_image_read(pressures, *p);
  double sum = 0;
  for (int y = 0; y < SIDE; y++)
    for (int x = 0; x < SIDE; x++)
      sum += pow((double)loads[y][x] + p[y][LARGER(x - 1, 0)] + p[y][SMALLER(x + 1, SIDE - 1)] +
                     p[LARGER(y - 1, 0)][x] + p[SMALLER(y + 1, SIDE - 1)][x] - 4.0 * p[y][x],
                 2);
  return sqrt(sum) / SIDE;
}

// Returns its seconds, without those of looking at the residual.
static double run_jacobi(struct gpu *gpu, float loads[SIDE][SIDE], double cut) {
  struct kernel *kernel = kernel_from_text(gpu, "jacobi", jacobi_source);
  struct fluid_image images[3];
  for (int i = 0; i < 3; i++)
    images[i] = fluid_image_create(gpu, GL_R32F, SIDE, SIDE, i ? NULL : *loads);
  fluid_images_bind(images, 3);
  kernel_run_grid(kernel, SIDE, SIDE, 1, NO_BUFFERS);
  double wanted = jacobi_residual(&images[1], loads) / cut;
  struct timing timing = {gpu};
  int sweeps = 0;
  for (; jacobi_residual(&images[1], loads) > wanted; sweeps += SWEEPS_A_LOOK) {
    require(sweeps < SWEEP_LIMIT, "Jacobi did not get there in %d sweeps", sweeps);
    timing_start(&timing);
    for (int i = 0; i < SWEEPS_A_LOOK; i++) {
      fluid_images_bind(images, 3);
      kernel_run_grid(kernel, SIDE, SIDE, 1, NO_BUFFERS);
      gpu_swap(&images[1].texture, &images[2].texture);
    }
    timing_stop(&timing);
  }
  report("Jacobi sweeps to a hundredth of the divergence at 256²", sweeps, "sweeps");
  return timing_total(&timing);
}

// Multigrid overshoots the hundredth, which is not counted in its favour.
static void compare_with_jacobi(void) {
  static float faces[SIDE + 1][SIDE + 1][2], loads[SIDE][SIDE];
  struct error error;
  struct gpu gpu;
  assert_ok(gpu_open(&gpu, test_device(), &error));
  struct fluid_grid grid = fluid_grid_over((float[]){1, 1}, SIDE, false);
  struct pressure pressure;
  pressure_init(&pressure, &gpu, &grid, NULL);
  struct fluid_image velocities = test_rough_velocities(&gpu, &grid, NULL);
  fluid_image_read(&velocities, **faces);
  for (int y = 0; y < SIDE; y++)
    for (int x = 0; x < SIDE; x++)
      loads[y][x] = faces[y][x][0] - faces[y][x + 1][0] + faces[y][x][1] - faces[y + 1][x][1];
  double before = test_divergence(&grid, &velocities);
  struct timing timing = {&gpu};
  for (int round = 0; round < ROUNDS; round++) {
    fluid_image_fill(&velocities, **faces);
    TIME(&timing, 1) pressure_project(&pressure, velocities, CYCLES);
  }
  double multigrid = timing_median(&timing);
  report_at_least("Divergence before over after 4 multigrid cycles at 256²",
                  before / test_divergence(&grid, &velocities), "×", 100);
  report("Those 4 cycles", 1e3 * multigrid, "ms");
  report_at_least("Jacobi's time over multigrid's", run_jacobi(&gpu, loads, 100) / multigrid, "×",
                  10);
  gpu_close(&gpu);
}

struct totals {
  double frames, ours, our_psnr, png, jpeg, jpeg_psnr;
};

static double psnr(const float *dye, const uint8_t *levels, size_t count) {
  double sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += pow(dye[i] - levels[i] / 255.0, 2);
  return -10 * log10(sum / (double)count);
}

static void append_to(void *file, void *data, int size) {
  bytes_append(file, data, (size_t)size);
}

// Returns the PSNR.
static double try_jpeg(const struct pixels *pixels, const float *dye, int quality,
                       struct bytes *file) {
  struct error error;
  struct pixels decoded;
  file->size = 0;
  stbi_write_jpg_to_func(append_to, file, pixels->width, pixels->height, 3, pixels->data, quality);
  assert_ok(image_decode(file, 3, IMAGE_SIDE_LIMIT, &decoded, &error));
  double result = psnr(dye, decoded.data, (size_t)pixels->width * pixels->height * 3);
  free(decoded.data);
  return result;
}

enum { PICTURES = 2 }; // the walls and the floor

// PNG gets the very levels that the stream carries. JPEG gets the least quality that is as true to
// the dye, or its best if none is.
static void compare_picture(struct scene *scene, const char *name, const struct snapshot *snapshot,
                            struct totals *totals) {
  const struct channel *channel = scene_find_channel(scene, name);
  const struct channel_format *format = &channel->format;
  int index = 0;
  for (const struct channel *earlier = scene->channels; earlier < channel; earlier++)
    index += channel_is_streamed(earlier);
  const int32_t *steps = snapshot->channels[index]->data;
  float *dye = test_channel(scene, name, NULL);
  size_t count = 3 * (size_t)channel_capacity(format);
  struct pixels pixels = {allocate(count, 1), (int)format->columns, (int)format->rows, 3};
  double squares = 0;
  for (size_t i = 0; i < count; i++) {
    squares += pow(dye[i] - steps[i] * format->step, 2);
    pixels.data[i] = (uint8_t)SMALLER(steps[i], 255);
  }
  struct bytes file = {0};
  image_encode(&pixels, false, &file);
  totals->png += (double)file.size;

  for (size_t i = 0; i < count; i++)
    pixels.data[i] = (uint8_t)lroundf(255 * dye[i]);
  double ours = -10 * log10(squares / (double)count), reached = 0;
  for (int quality = 70; quality <= 100 && reached < ours; quality++)
    reached = try_jpeg(&pixels, dye, quality, &file);
  totals->our_psnr += ours / PICTURES;
  totals->jpeg += (double)file.size;
  totals->jpeg_psnr += reached / PICTURES;
  bytes_free(&file);
  free(pixels.data);
  free(dye);
}

static void compare_with_images(struct scene *scene, int tick, const struct bundle *bundle,
                                void *context) {
  if (tick % PEER_EVERY)
    return;
  struct totals *totals = context;
  totals->frames++;
  totals->ours += (double)bundle->deltas[0]->size;
  for (int i = 0; i < PICTURES; i++)
    compare_picture(scene, i ? "ink.floor_dye" : "ink.dye", bundle->snapshot, totals);
}

static void stir(struct scene *scene, int tick, void *context) {
  (void)context;
  double phase = tick / 30.0;
  test_touch(scene, JSON({"type": "drag", "id": 1, "point": [%f, %f, -2], "velocity": [%f, %f, 0]}),
                          cos(phase), 1.2 + 0.5 * sin(phase), -2 * sin(phase), cos(phase));
}

static void stream_ink(void) {
  struct scene *scene = test_embedded_scene("ink");
  struct timing settling = {&scene->gpu};
  TIME(&settling, 1) test_steps(scene, SETTLING_TICKS);
  report("Ink: a step", 1e3 * timing_total(&settling) / SETTLING_TICKS, "ms");
  struct totals totals = {0};
  struct streamed streamed =
      time_streaming(scene, (struct playing){TICKS, 0, stir, compare_with_images, &totals});
  report_at_least("Ink: step, quantise, read back and encode, in turn", streamed.ticks_a_second,
                  "ticks/s", 60);
  report("Ink: encoding a frame", 1e3 * streamed.encode_seconds, "ms");
  report("Ink: stream, with a finger stirring", streamed.megabits_a_second, "Mbit/s");
  report("Ink: a frame", totals.ours / totals.frames / 1e3, "kB");
  report("Ink: its PSNR against the unquantised dye", totals.our_psnr / totals.frames, "dB");
  report("PNG's size over ours, at the same PSNR", totals.png / totals.ours, "×");
  report("JPEG's size over ours, at the same PSNR or its best", totals.jpeg / totals.ours, "×");
  report("JPEG's PSNR there", totals.jpeg_psnr / totals.frames, "dB");
  scene_free(scene);
}

int main(void) {
  stream_ink();
  compare_with_jacobi();
}
