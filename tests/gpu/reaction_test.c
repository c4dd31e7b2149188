// Reaction and diffusion: a user's shader against the same equations in C, and the scene `coral`.
#include "tests/gpu/shading.h"

enum { COLUMNS = 64, ROWS = 32, TICKS = 150, STEPS_A_TICK = 2 };
#define FEED 0.037
#define KILL 0.06

static const char gray_scott[] = SHADER(
    JSON({"INPUTS": [{"NAME": "feed", "TYPE": "float"}, {"NAME": "kill", "TYPE": "float"}],
    "PASSES": [{"TARGET": "state", "PERSISTENT": true, "FLOAT": true}, {"TARGET": "state"}]}),
        vec2 at(float x, float y) {
          return IMG_PIXEL(state, gl_FragCoord.xy + vec2(x, y)).xy;
        } void main() {
          vec2 own = at(0.0, 0.0),
               around = at(-1.0, 0.0) + at(1.0, 0.0) + at(0.0, -1.0) + at(0.0, 1.0) - 4.0 * own;
          float eaten = own.x * own.y * own.y;
          own += vec2(0.2, 0.1) * around +
                 vec2(feed * (1.0 - own.x) - eaten, eaten - (feed + kill) * own.y);
          bool seeded = all(lessThan(abs(gl_FragCoord.xy - vec2(20.0, 6.0)), vec2(5.0, 3.0)));
          gl_FragColor = vec4(FRAMEINDEX > 0 ? own
                              : seeded       ? vec2(0.5, 0.25)
                                             : vec2(1.0, 0.0),
                              PASSINDEX, 1.0);
        });

struct dish {
  double cells[ROWS][COLUMNS][2];
};

static void react(struct dish *dish) {
  const struct dish old = *dish;
  for (int y = 0; y < ROWS; y++) {
    for (int x = 0; x < COLUMNS; x++) {
      const double *own = old.cells[y][x];
      double eaten = own[0] * own[1] * own[1];
      double change[] = {FEED * (1 - own[0]) - eaten, eaten - (FEED + KILL) * own[1]};
      for (int k = 0; k < 2; k++)
        dish->cells[y][x][k] +=
            change[k] + (k ? 0.1 : 0.2) * (old.cells[y][LARGER(x - 1, 0)][k] +
                                           old.cells[y][SMALLER(x + 1, COLUMNS - 1)][k] +
                                           old.cells[LARGER(y - 1, 0)][x][k] +
                                           old.cells[SMALLER(y + 1, ROWS - 1)][x][k] - 4 * own[k]);
    }
  }
}

static void compare(struct scene *scene, const struct dish *dish) {
  test_steps(scene, TICKS);
  struct texel *found = test_channel(scene, "fx.picture", NULL);
  double worst = 0, most = 0;
  for (int i = 0; i < ROWS * COLUMNS; i++) {
    const double *cell = dish->cells[i / COLUMNS][i % COLUMNS];
    worst = fmax(worst, fabs(found[i].value[0] - cell[0]) + fabs(found[i].value[1] - cell[1]));
    most = fmax(most, cell[1]);
    assert_true(found[i].value[2] == STEPS_A_TICK - 1);
  }
  assert_between(most, 0.25, 0.5); // the pattern is alive
  assert_between(worst, 0, 1e-4);
  free(found);
}

TEST(a_users_shader_equals_the_equations_in_c) {
  static struct dish dish;
  for (int i = 0; i < ROWS * COLUMNS; i++) {
    int x = i % COLUMNS, y = i / COLUMNS;
    bool seeded = x >= 15 && x < 25 && y >= 3 && y < 9;
    dish.cells[y][x][0] = seeded ? 0.5 : 1;
    dish.cells[y][x][1] = seeded ? 0.25 : 0;
  }
  for (int step = 0; step < TICKS * STEPS_A_TICK; step++)
    react(&dish);
  struct scene *scene = shading_start(gray_scott, COLUMNS, JSON(, "feed": 0.037, "kill": 0.06));
  compare(scene, &dish);

  // A real GPU gets one program for all passes, and software one for each.
  struct error error;
  struct gpu_device other = *test_device();
  struct scene_setup setup = scene->setup;
  other.software = !other.software;
  setup.device = &other;
  struct scene *again = scene_load(&scene->spec, &setup, &error);
  assert_ok(again);
  compare(again, &dish);
  scene_free(again);
  scene_free(scene);
}

// The share of the texels in a box that are clearly brighter in this part than water ever is.
static double share_bright(struct scene *scene, int part, const double box[4]) {
  const struct channel_format *format = &scene_find_channel(scene, "coral.picture")->format;
  struct texel *texels = test_channel(scene, "coral.picture", NULL);
  int bright = 0, all = 0;
  for (int y = (int)(box[1] * format->rows); y < box[3] * format->rows; y++)
    for (int x = (int)(box[0] * format->columns); x < box[2] * format->columns; x++, all++)
      bright += texels[y * (int)format->columns + x].value[part] > (part ? 0.8 : 0.4);
  free(texels);
  return (double)bright / all;
}

TEST(coral_covers_much_of_a_floor_and_glows_where_it_is_touched) {
  struct scene *scene = test_embedded_scene_in("floor", "coral");
  const double whole[] = {0, 0, 1, 1}, middle[] = {0.485, 0.48, 0.515, 0.52};
  test_steps(scene, 20);
  assert_between(share_bright(scene, 0, whole), 0.15, 0.6);
  assert_between(share_bright(scene, 2, middle), 0, 0.02);
  test_touch(scene, JSON({"type": "impulse", "point": [0, 0, 0]}));
  test_steps(scene, 1);
  assert_between(share_bright(scene, 2, middle), 0.05, 1);
  scene_free(scene);
}
