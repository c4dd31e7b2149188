// The fluid on the `room` shape.
#include "sim/fluid/room_solver.h"
#include "tests/support/scenes.h"

static struct error error;
static const char *const dye_names[] = {"f.dye", "f.floor_dye", "f.ceiling_dye"};

static struct scene *try_fluid(const struct room_layout *room, const char *faces,
                               const char *params) {
  char json[1024];
  snprintf(json, sizeof json,
           JSON({"objects": {"r": {"shape": "room", "spacing": 2, "faces": [%s]},
                             "post": {"shape": "box", "size": 0.6, "position": [1, 0.3, 1]}},
                 "simulations": {"f": {"type": "fluid", %s %s}}}),
                                   faces, strstr(params, "\"on\"") ? "" : "\"on\": \"r\",", params);
  return test_scene_try_in(room, json, &error);
}

static struct scene *fluid_in(const struct room_layout *room, const char *faces,
                              const char *params) {
  struct scene *scene = try_fluid(room, faces, params);
  assert_ok(scene);
  return scene;
}

static struct room_layout layout_of(const char *name) {
  struct room room = test_room(name);
  struct room_layout layout = room.layout;
  room_free(&room);
  return layout;
}

// 4 × 2.5 × 4 m, turned so that no wall runs along the floor's grid.
static struct room_layout turned_box(double angle) {
  double corners[4][2];
  for (int i = 0; i < 4; i++) {
    corners[i][0] = sqrt(8) * sin(angle + (i - 0.5) * M_PI / 2);
    corners[i][1] = -sqrt(8) * cos(angle + (i - 0.5) * M_PI / 2);
  }
  struct room_layout room;
  assert_ok(room_layout_outline(&room, (const double(*)[2])corners, 4, 2.5, &error));
  return room;
}

// An array, placed in its chart by its frame.
struct picture {
  struct lattice lattice;
  float *values;
  int components;
};

static struct picture read_picture(struct scene *scene, const char *name, enum room_part chart) {
  char frame_name[64];
  snprintf(frame_name, sizeof frame_name, "%s_frame", name);
  const struct channel_format *format = &scene_find_channel(scene, name)->format;
  float *frame = test_static(scene, frame_name, NULL);
  struct picture picture = {{chart,
                             {(int)format->columns, (int)format->rows, {frame[2], frame[2]}},
                             {frame[0], frame[1]}},
                            test_channel(scene, name, NULL),
                            (int)format->components};
  free(frame);
  return picture;
}

// Of its first component.
static double value_at(const struct picture *picture, struct spot spot) {
  double x = lattice_coordinate(&picture->lattice, 0, spot.place[0]) - 0.5;
  double y = lattice_coordinate(&picture->lattice, 1, spot.place[1]) - 0.5, sum = 0;
  int columns = picture->lattice.grid.columns;
  for (int row = (int)floor(y); row <= (int)floor(y) + 1; row++)
    for (int column = (int)floor(x); column <= (int)floor(x) + 1; column++)
      sum += (1 - fabs(x - column)) * (1 - fabs(y - row)) *
             picture->values[picture->components * (row * columns + (column + columns) % columns)];
  return sum;
}

struct blot {
  double amount, moments[3]; // in square metres of full dye, and that times its place in the room
};

static struct blot find_blot(struct scene *scene, const struct atlas *atlas, enum room_part chart) {
  struct picture dye = read_picture(scene, dye_names[chart], chart);
  double side = dye.lattice.grid.spacing[0];
  struct blot blot = {0};
  for (int texel = 0; texel < lattice_count(&dye.lattice); texel++) {
    if (dye.values[3 * texel] < 1e-5f)
      continue;
    struct spot spot = lattice_middle(&dye.lattice, texel);
    double inside = CLAMPED(0.5 + atlas_depth(atlas, spot) / side, 0, 1);
    double amount = dye.values[3 * texel] * inside * pow(side * atlas_scale(atlas, spot), 2);
    blot.amount += amount;
    for (int axis = 0; axis < 3; axis++)
      blot.moments[axis] += amount * atlas_to_world(atlas, spot).point[axis];
  }
  free(dye.values);
  return blot;
}

// White, with a velocity in the walls' chart.
static void drag_on_wall(struct scene *scene, const struct atlas *atlas, double x, double up,
                         double right, double rise) {
  struct room_place from = atlas_to_world(atlas, (struct spot){ROOM_WALL, {x, up}});
  struct room_place to =
      atlas_to_world(atlas, (struct spot){ROOM_WALL, {x + right / 100, up + rise / 100}});
  const double *a = from.point, *b = to.point;
  test_touch(scene, JSON({"type": "drag", "point": [%f, %f, %f], "velocity": [%f, %f, %f],
                          "radius": 0.2, "color": "#ffffff"}),
                          a[0], a[1], a[2], 100 * (b[0] - a[0]), 100 * (b[1] - a[1]),
                          100 * (b[2] - a[2]));
}

// One wall and the floor unfold into a rectangle, which the sheet solves by another method.
TEST(ink_runs_from_a_wall_onto_the_floor_as_on_a_flat_sheet) {
  enum { TICKS = 60 };
  struct scene *flat = test_scene(JSON({"simulations": {"f": {"type": "fluid", "size": [4, 6.5],
      "position": [0, -0.75, 0], "resolution": 104, "cycles": 3}}}));
  test_touch(flat, JSON({"type": "drag", "point": [0, 0.35, 0], "velocity": [0, -3, 0],
                         "radius": 0.2, "color": "#ffffff"}));
  test_steps(flat, TICKS);
  vec3(*dye)[128] = test_channel(flat, "f.dye", NULL);
  double amount = 0, height = 0;
  for (int y = 0; y < 208; y++)
    for (int x = 0; x < 128; x++) {
      amount += dye[y][x][0];
      height += dye[y][x][0] * ((y + 0.5) / 32 - 4);
    }
  height /= amount;
  assert_between(height, -1, -0.1);
  free(dye);
  scene_free(flat);

  for (int slanted = 0; slanted < 2; slanted++) {
    struct room_layout room = turned_box(0.45 * slanted);
    struct room_faces faces = room_faces_named(&room, "front,floor");
    struct atlas atlas = atlas_make(&room, &faces);
    struct scene *scene =
        fluid_in(&room, "\"front\", \"floor\"", JSON("resolution": 256, "cycles": 2));
    drag_on_wall(scene, &atlas, 2, 0.35, 0, -3);
    test_steps(scene, TICKS);
    struct blot wall = find_blot(scene, &atlas, ROOM_WALL),
                floor = find_blot(scene, &atlas, ROOM_FLOOR);
    double normal[2], sum = wall.amount + floor.amount;
    room_wall_normal(&room, 0, normal);
    double beyond = 2 * floor.amount + floor.moments[0] * normal[0] + floor.moments[2] * normal[1];
    double aside = (wall.moments[0] + floor.moments[0]) * normal[1] -
                   (wall.moments[2] + floor.moments[2]) * normal[0];
    assert_near((wall.moments[1] - beyond) / sum, height, 0.08);
    assert_near(aside / sum, 0, 0.02);
    assert_near(sum * 32 * 32 / amount, 1, 0.02);
    scene_free(scene);
  }
}

// The greatest difference between the two pictures on the edge that they share.
static double step_at_edge(struct scene *scene, const struct atlas *atlas, enum room_part level) {
  struct picture walls = read_picture(scene, "f.dye", ROOM_WALL);
  struct picture other = read_picture(scene, dye_names[level], level);
  const double *size = atlas->charts[ROOM_WALL].size;
  double most = 0, brightest = 0;
  for (int i = 0; i < 2000; i++) {
    double x = size[0] * (i + 0.5) / 2000, foot[2], normal[2];
    atlas_foot(atlas, x, foot, normal);
    double own = value_at(&walls, (struct spot){ROOM_WALL, {x, level == ROOM_FLOOR ? 0 : size[1]}});
    most = fmax(most, fabs(own - value_at(&other, atlas_level_spot(level, foot[0], foot[1]))));
    brightest = fmax(brightest, own);
  }
  assert_between(brightest, 0.5, 1);
  free(walls.values);
  free(other.values);
  return most;
}

TEST(ink_crosses_every_kind_of_edge_with_no_seam_and_no_loss) {
  const struct {
    const char *name;
    struct room_layout room;
    enum room_part onto;
    double x;
  } cases[] = {{"square", turned_box(0), ROOM_FLOOR, 1.5},
               {"slanted", turned_box(0.45), ROOM_FLOOR, 5.5},
               {"corner", turned_box(0.45), ROOM_FLOOR, 3.6},
               {"inner corner", layout_of("l_shape"), ROOM_FLOOR, 18.6},
               {"ceiling", turned_box(0.2), ROOM_CEILING, 15},
               {"arc", layout_of("cylinder"), ROOM_FLOOR, 5},
               {"dome's foot", layout_of("dome"), ROOM_FLOOR, 0.1},
               {"dome's cap", layout_of("dome"), ROOM_CEILING, 9}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    const struct room_layout *room = &cases[i].room;
    enum room_part onto = cases[i].onto;
    struct room_faces faces = room_faces_named(room, "walls,floor,ceiling");
    struct atlas atlas = atlas_make(room, &faces);
    struct scene *scene = fluid_in(
        room, "\"walls\", \"floor\", \"ceiling\"",
        JSON("resolution": "12 * perimeter", "dye_resolution": "30 * perimeter", "cycles": 1));
    double way = onto == ROOM_FLOOR ? -1 : 1, edge = way < 0 ? 0 : atlas.charts[ROOM_WALL].size[1];
    drag_on_wall(scene, &atlas, cases[i].x, edge - 0.4 * way, 0.8, 3 * way);
    double before = find_blot(scene, &atlas, ROOM_WALL).amount;
    assert_near(find_blot(scene, &atlas, onto).amount / before, 0, 0.01);
    test_steps(scene, 16);
    double step = step_at_edge(scene, &atlas, onto);
    test_steps(scene, 20);
    double crossed = find_blot(scene, &atlas, onto).amount / before;
    double kept = crossed + find_blot(scene, &atlas, ROOM_WALL).amount / before;
    require(crossed > 0.5 && fabs(kept - 1) < 0.02 && step < 0.03,
            "%s: %.3f crossed and %.3f is left, with a step of %.3f", cases[i].name, crossed, kept,
            step);
    scene_free(scene);
  }
}

// At the walls' own seam, and at a corner that juts into the room.
TEST(ink_runs_round_a_corner_as_along_a_wall) {
  struct room_layout room = layout_of("l_shape");
  struct room_faces faces = room_faces_named(&room, "walls");
  struct atlas atlas = atlas_make(&room, &faces);
  struct scene *scene = fluid_in(&room, "\"walls\"", JSON("resolution": 380, "cycles": 2));
  const double corners[] = {5, 19, 38}; // the first is the middle of a wall
  struct picture dyes[3];
  for (int i = 0; i < 3; i++) {
    scene_reset(scene);
    drag_on_wall(scene, &atlas, corners[i] - 0.75, 1.5, 8, 0);
    test_steps(scene, 80);
    dyes[i] = read_picture(scene, "f.dye", ROOM_WALL);
  }
  double beyond = 0, all = 0, differences[3] = {0};
  for (int x = -30; x < 30; x++)
    for (int y = 0; y < 60; y++) {
      double values[3];
      for (int i = 0; i < 3; i++) {
        values[i] = value_at(&dyes[i], (struct spot){ROOM_WALL, {corners[i] + x / 20.0, y / 20.0}});
        differences[i] += fabs(values[i] - values[0]);
      }
      all += values[0];
      beyond += x > 0 ? values[0] : 0;
    }
  assert_between(beyond / all, 0.5, 1);
  for (int i = 0; i < 3; i++) {
    assert_near(differences[i] / all, 0, 0.06); // a brush reaches a little farther across a corner
    free(dyes[i].values);
  }
  scene_free(scene);
}

// By Stokes's theorem, with a curl of 1 the speed round a ring is the area within over its length.
static double speed_round(const struct room_layout *room, const double point[3]) {
  double radius = hypot(point[0], point[2]);
  if (room->form == ROOM_DOME)
    return room->radius * (room->radius - point[1]) / radius;
  return point[1] > 0 ? room->radius / 2 + point[1] : radius / 2;
}

TEST(an_even_curl_turns_the_fluid_at_the_known_speed_in_a_cylinder_and_a_dome) {
  struct room_layout rooms[2];
  room_layout_cylinder(&rooms[0], 2, 1.53, 360);
  room_layout_dome(&rooms[1], 2, 0);
  for (int i = 0; i < 2; i++) {
    struct room_faces faces = room_faces_named(&rooms[i], i ? "walls" : "walls,floor");
    struct atlas atlas = atlas_make(&rooms[i], &faces);
    struct gpu gpu;
    static struct room_solver solver;
    assert_ok(gpu_open(&gpu, test_device(), &error));
    assert_ok(room_solver_plan(&solver, &atlas, 200, 32, 1.0 / 60, &error));
    room_solver_build(&solver, &gpu, (uint8_t *[CHART_COUNT]){0});
    static float values[200 * 200][2];
    for (size_t k = 0; k < COUNT_OF(values); k++)
      glm_vec2_copy((vec2){0, 1}, values[k]);
    for (int c = 0; c < 2; c++)
      fluid_image_fill(&solver.charts[c].flow, *values);
    room_solver_step(&solver, &(struct fluid_params){.cycles = 12}, 1.0 / 60);
    double worst = 0;
    for (int c = 0; c < 2; c++) {
      const struct lattice *cells = &solver.charts[c].cells;
      room_chart_copy_velocities(&solver.charts[c]);
      gpu_read(solver.charts[c].centre_velocities, 0, sizeof *values * (size_t)lattice_count(cells),
               values);
      for (int cell = 0; cell < lattice_count(cells); cell++) {
        struct spot spot = lattice_middle(cells, cell);
        double speed = speed_round(&rooms[i], atlas_to_world(&atlas, spot).point);
        double radius = hypot(spot.place[0], spot.place[1]);
        double u = c ? -spot.place[1] / radius : i ? 1 : -1, v = c ? spot.place[0] / radius : 0;
        if (atlas_depth(&atlas, spot) > 0)
          worst = fmax(worst, hypot(values[cell][0] - speed * u, values[cell][1] - speed * v));
      }
    }
    assert_near(worst, 0, 0.03);
    assert_ok(gpu_check(&gpu, &error));
    gpu_close(&gpu);
  }
}

TEST(discs_on_the_walls_and_objects_on_the_floor_stand_in_the_way) {
  struct scene *scene =
      fluid_in(room_layout_default(), "\"walls\", \"floor\"",
               JSON("on": ["r", "post"], "resolution": 256, "obstacles": [[-6, 0, 0.3]]));
  test_touch(scene,
             JSON({"type": "drag", "point": [0.5, 0, 1], "velocity": [1, 0, 0], "radius": 0.6}));
  test_touch(scene, JSON({"type": "drag", "point": [-0.5, 1.25, -2], "velocity": [1, 0, 0], "radius": 0.6}));
  test_steps(scene, 3);
  const struct spot middles[] = {{ROOM_WALL, {2, 1.25}}, {ROOM_FLOOR, {1, -1}}};
  for (int i = 0; i < 2; i++) {
    struct picture velocity =
        read_picture(scene, i ? "f.floor_velocity" : "f.velocity", middles[i].chart);
    struct picture dye = read_picture(scene, dye_names[i], middles[i].chart);
    struct spot beside = middles[i];
    beside.place[1] += 0.42;
    assert_near(value_at(&velocity, middles[i]), 0, 0.01);
    assert_near(value_at(&dye, middles[i]), 0, 1e-4);
    assert_between(value_at(&velocity, beside), 0.2, 1);
    free(velocity.values);
    free(dye.values);
  }
  scene_free(scene);
}

TEST(light_dye_rises_on_a_wall_and_lies_still_on_the_floor) {
  const struct room_layout *room = room_layout_default();
  struct atlas atlas = atlas_make(room, &room->lit);
  struct scene *scene = fluid_in(room, "\"lit\"", JSON("resolution": 160, "buoyancy": 2));
  test_touch(scene,
             JSON({"type": "drag", "point": [0, 0, 0], "velocity": [0, 0, 0], "radius": 0.2, "color": "#ffffff"}));
  test_touch(scene,
             JSON({"type": "drag", "point": [2, 1, 0], "velocity": [0, 0, 0], "radius": 0.2, "color": "#ffffff"}));
  test_steps(scene, 30);
  struct blot wall = find_blot(scene, &atlas, ROOM_WALL),
              floor = find_blot(scene, &atlas, ROOM_FLOOR);
  // A round patch carries as much again with it, and this one is not all at full strength.
  assert_between(wall.moments[1] / wall.amount - 1, 0.05, 0.5 * 0.5 * 2 * 0.25);
  assert_near(hypot(floor.moments[0], floor.moments[2]) / floor.amount, 0, 0.005);
  scene_free(scene);
}

TEST(odd_rooms_and_the_ends_of_the_ranges_stay_finite) {
  static const double spike[][2] = {{0, 0}, {9, 0.1}, {0.5, 0.6}, {0.45, 3}, {0.44, 0.6}, {0, 3}};
  struct room_layout rooms[4];
  assert_ok(room_layout_outline(&rooms[0], spike, COUNT_OF(spike), 2, &error));
  room_layout_box(&rooms[1], (double[]){200, 0.1, 0.1});
  room_layout_dome(&rooms[2], 1, 0.3);
  room_layout_cylinder(&rooms[3], 3, 2, 5);
  const char *const faces[] = {"\"walls\", \"floor\", \"ceiling\"",
                               "\"left\", \"right\", \"ceiling\""};
  for (size_t i = 0; i < 2 * COUNT_OF(rooms); i++) {
    char params[256];
    snprintf(params, sizeof params,
             JSON("resolution": %d, "dye_resolution": %d, "vorticity": 100, "buoyancy": -100,
             "viscosity": 10, "diffusion": 1, "emitters": 2, "emitter_speed": 20, "cycles": 1),
                  i % 2 ? 4 : 150, i % 2 ? 100 : 1);
    struct scene *scene = fluid_in(&rooms[i / 2], faces[i % 2], params);
    for (int tick = 0; tick < 6; tick++) {
      test_touch(scene, JSON({"type": "%s", "id": 1, "point": [%d, 0, 0], "radius": %g, "strength": -1000,
                              "velocity": [10000, 10000, 0]}),
                              tick % 2 ? "drag" : "impulse", tick == 3 ? 9999 : 0,
                              tick % 3 ? 1e4 : 1e-6);
      test_steps(scene, 2);
    }
    for (const struct channel *channel = scene->channels;
         channel < scene->channels + scene->channel_count; channel++) {
      float *values = channel_read(channel);
      for (uint32_t k = 0; k < channel->count * channel->format.components; k++)
        require(isfinite(values[k]), "%s is not finite in case %zu", channel->format.name, i);
      free(values);
    }
    scene_free(scene);
  }
}

TEST(too_many_cells_are_refused) {
  assert_refused(test_scene_try(
      JSON({"simulations": {"f": {"type": "fluid", "dye_resolution": 5793}}}), 1, &error),
      ERROR_TOO_LARGE, "dye_resolution");
  struct room_layout shaft;
  room_layout_box(&shaft, (double[]){1, 30, 1});
  assert_refused(try_fluid(&shaft, "\"walls\"", JSON("resolution": 2048)), ERROR_TOO_LARGE,
                           "resolution");
  assert_refused(try_fluid(&shaft, "\"walls\"", JSON("dye_resolution": 4096)), ERROR_TOO_LARGE,
                           "dye_resolution");
}
