#include "protocol/support/random.h"
#include "sim/motion/optical_flow.h"
#include "sim/video/reader.h"
#include "tests/support/scenes.h"

enum { COLUMNS = 320, ROWS = 240 };
#define FRAME_SECONDS (1.0 / 30)

struct disc {
  double place[2], radius; // in pixels
  double step[2];          // from one picture to the next
};

struct view {
  double pattern, light; // of the background
  struct disc discs[2];
};

static struct gpu gpu;
static struct optical_flow flow;

static void photograph(const struct view *view, int frame, uint64_t *random,
                       struct picture_pair *pair) {
  static uint8_t grey[ROWS][COLUMNS];
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      double value = 70 + view->pattern * sin(x * 0.21 + sin(y * 0.13) * 2) * cos(y * 0.17);
      for (const struct disc *disc = view->discs; disc < view->discs + 2 && disc->radius > 0;
           disc++) {
        double from = hypot(x + 0.5 - disc->place[0] - frame * disc->step[0],
                            y + 0.5 - disc->place[1] - frame * disc->step[1]);
        value += (200 - value) * CLAMPED(disc->radius - from + 0.5, 0, 1);
      }
      grey[y][x] = (uint8_t)(value * (1 + frame * view->light) + random_between(random, -8, 8));
    }
  }
  picture_pair_add(pair, grey[0], COLUMNS, ROWS, frame * FRAME_SECONDS);
}

static int find_movers(struct view view, struct motion_cell movers[8]) {
  struct error error;
  if (!flow.kernel) {
    assert_ok(gpu_open(&gpu, test_device(), &error));
    optical_flow_open(&flow, &gpu);
  }
  static struct picture_pair pair;
  static uint64_t random = 1;
  pair.has_picture = false;
  photograph(&view, 0, &random, &pair);
  photograph(&view, 1, &random, &pair);
  struct motion_cell cells[MOTION_CELLS];
  optical_flow_begin(&flow, &pair);
  require(optical_flow_take(&flow, cells), "no result");
  assert_ok(gpu_check(&gpu, &error));
  return motion_find_movers(cells, movers, 8);
}

static double miss(const struct motion_cell *mover, const struct disc *disc) {
  return hypot(mover->velocity[0] * COLUMNS * FRAME_SECONDS - disc->step[0],
               mover->velocity[1] * ROWS * FRAME_SECONDS - disc->step[1]) /
         hypot(disc->step[0], disc->step[1]);
}

// The whole vector is within a fifth, which bounds the direction at 12 degrees too.
TEST(a_moving_disc_gives_its_direction_and_speed) {
  static const double speeds[] = {1.5, 4, 10, 18}, radii[] = {14, 25, 40};
  double worst = 0;
  for (int i = 0; i < 24; i++) {
    double speed = speeds[i % 4], angle = i * 2.4;
    struct disc disc = {
        {150 + i, 130 - i}, radii[i / 4 % 3], {speed * cos(angle), speed * sin(angle)}};
    struct motion_cell movers[8];
    int count = find_movers((struct view){i < 12 ? 0 : 30, .discs = {disc}}, movers);
    require(count, "disc %d was not seen", i);
    for (int k = 0; k < count; k++)
      assert_between(hypot(movers[k].place[0] * COLUMNS - disc.place[0],
                           movers[k].place[1] * ROWS - disc.place[1]),
                     0, disc.radius + speed + 5);
    worst = fmax(worst, miss(movers, &disc));
  }
  print_message("the worst is off by %.1f%%\n", 100 * worst);
  assert_between(worst, 0, 0.2);
}

TEST(two_hands_are_told_apart) {
  struct view view = {20, .discs = {{{80, 100}, 16, {0, 6}}, {{240, 100}, 16, {-5, -3}}}};
  struct motion_cell movers[8];
  assert_int_equal(find_movers(view, movers), 2);
  for (int i = 0; i < 2; i++)
    assert_between(miss(&movers[i], &view.discs[movers[i].place[0] > 0.5]), 0, 0.2);
}

TEST(noise_and_a_change_of_light_are_no_motion) {
  struct motion_cell movers[8];
  assert_int_equal(find_movers((struct view){30}, movers), 0);
  assert_int_equal(find_movers((struct view){30, 0.2}, movers), 0);
  assert_int_equal(find_movers((struct view){30, -0.3}, movers), 0);
}

// The machine has no camera, but libavdevice has a device that makes pictures up.
TEST(libavdevice_gives_pictures) {
  struct error error;
  struct video_reader *reader =
      video_reader_open((struct video_origin){"color=white:64x48:30:0.1", -1, "lavfi"}, &error);
  require(reader, "%s", error.message);
  struct video_frame frame = {0};
  uint8_t colors[4 * 8 * 6];
  int count = 0;
  for (; video_reader_next(reader, &frame); count++) {
    assert_near(frame.time, count / 30.0, 1e-6);
    require(video_reader_convert(reader, &frame, 8, 6, colors) && colors[0] > 250,
            "it is not white");
  }
  assert_int_equal(count, 3);
  assert_true(video_reader_has_ended(reader));
  video_frame_free(&frame);
  video_reader_close(reader);
}
