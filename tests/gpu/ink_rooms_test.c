// The embedded scene `ink` in each of the example rooms.
#include "sim/fluid/lattice.h"
#include "tests/support/scenes.h"

enum { TICKS = 3 };

// Every texel of dye that lies on a surface.
struct texels {
  struct texel {
    enum room_part chart;
    double point[3];
    vec3 color;
  } * items;
  size_t count;
};

static struct texels read_texels(struct scene *scene, const struct atlas *atlas) {
  static const char *const names[] = {"ink.dye", "ink.floor_dye", "ink.ceiling_dye"};
  struct texels texels = {0};
  size_t capacity = 0;
  for (int chart = 0; chart < CHART_COUNT; chart++) {
    if (!atlas->charts[chart].used)
      continue;
    const char *name = names[texels.count ? chart : 0];
    char frame_name[64];
    snprintf(frame_name, sizeof frame_name, "%s_frame", name);
    const struct channel_format *format = &scene_find_channel(scene, name)->format;
    float *frame = test_static(scene, frame_name, NULL);
    vec3 *colors = test_channel(scene, name, NULL);
    struct lattice lattice = {
        chart, {(int)format->columns, (int)format->rows, {frame[2]}}, {frame[0], frame[1]}};
    for (int i = 0; i < lattice_count(&lattice); i++) {
      struct spot spot = lattice_middle(&lattice, i);
      if (atlas_depth(atlas, spot) < 0)
        continue;
      texels.items = reserve(texels.items, &capacity, texels.count + 1, sizeof *texels.items);
      struct texel *texel = &texels.items[texels.count++];
      struct room_place place = atlas_to_world(atlas, spot);
      texel->chart = chart;
      memcpy(texel->point, place.point, sizeof texel->point);
      glm_vec3_copy(colors[i], texel->color);
    }
    free(frame);
    free(colors);
  }
  return texels;
}

static double distance_between(const double a[3], const double b[3]) {
  return hypot(a[0] - b[0], hypot(a[1] - b[1], a[2] - b[2]));
}

// The middle of the lit wall that is farthest from the floor's centre.
static struct room_place farthest_wall(const struct room_layout *room) {
  struct room_place farthest = {0};
  for (int wall = 0; wall < room->corner_count; wall++) {
    struct room_place place =
        room_wall_place(room, (room->starts[wall] + room->starts[wall + 1]) / 2, 1.3);
    place.distance = hypot(place.point[0] - room->centre[0], place.point[2] - room->centre[1]);
    if (room->lit.walls[wall] && place.distance > farthest.distance)
      farthest = place;
  }
  return farthest;
}

// One place gets a point and the next a ray, or the other way round.
static void touch_places(struct scene *scene, const struct room_place *places, int count,
                         int turn) {
  for (int i = 0; i < count; i++) {
    const double *at = places[i].point, *normal = places[i].normal;
    vec3 back = {(float)normal[0] + 0.2f, (float)normal[1] + 0.3f, (float)normal[2] + 0.1f};
    if ((i + turn) % 2)
      test_touch(scene, JSON({"type": "impulse", "color": "#00ff00", "point": [%f, %f, %f]}), at[0],
                              at[1], at[2]);
    else
      test_touch(scene,
                 JSON({"type": "drag", "color": "#00ff00", "velocity": [0, 0, 0], "ray": {"origin": [%f, %f, %f], "direction": [%f, %f, %f]}}),
                                    at[0] + back[0], at[1] + back[1], at[2] + back[2], -back[0],
                                    -back[1], -back[2]);
  }
}

static void check_answers(const struct texels *before, const struct texels *after,
                          const struct room_place *places, int count, const char *name) {
  float nearby[2] = {0}, elsewhere = 0;
  for (size_t i = 0; i < before->count; i++) {
    float *most = &elsewhere;
    for (int k = 0; k < count; k++)
      most = distance_between(before->items[i].point, places[k].point) < 0.3 ? &nearby[k] : most;
    *most = fmaxf(*most, glm_vec3_distance(before->items[i].color, after->items[i].color));
  }
  for (int k = 0; k < count; k++)
    require(nearby[k] > 0.4f && elsewhere < nearby[k] / 4,
            "%s: touch %d changed the dye by %.2f, and by %.2f elsewhere", name, k, nearby[k],
            elsewhere);
}

// On the floor, and on each quarter of the walls.
static void check_colour(const struct texels *texels, const char *name) {
  double sums[5] = {0}, counts[5] = {0};
  for (size_t i = 0; i < texels->count; i++) {
    const double *point = texels->items[i].point;
    int part = texels->items[i].chart == ROOM_FLOOR
                   ? 4
                   : (point[0] > point[2]) + 2 * (point[0] > -point[2]);
    sums[part] += glm_vec3_max(texels->items[i].color);
    counts[part]++;
  }
  for (int part = 0; part < 5; part++)
    require(sums[part] >= 0.1 * counts[part] && sums[part] <= 0.9 * counts[part],
            "%s: part %d has a mean of %.2f", name, part, sums[part] / counts[part]);
}

TEST(every_room_is_coloured_and_answers_a_touch_where_it_is) {
  for (const char *const *name = scene_rooms; *name; name++) {
    struct scene *scene = test_embedded_scene_in(*name, "ink");
    const struct room_layout *room = &scene->setup.room;
    struct atlas atlas = atlas_make(room, &room->lit);
    struct room_place places[] = {{.point = {room->centre[0] + 0.4 * room->clearance, 0,
                                             room->centre[1] - 0.7 * room->clearance},
                                   .normal = {0, 1, 0}},
                                  farthest_wall(room)};
    int count = 1 + atlas.charts[ROOM_WALL].used;
    test_steps(scene, TICKS);
    struct texels untouched = read_texels(scene, &atlas);
    check_colour(&untouched, *name);
    for (int turn = 0; turn < 2; turn++) {
      scene_reset(scene);
      touch_places(scene, places, count, turn);
      test_steps(scene, TICKS);
      struct texels touched = read_texels(scene, &atlas);
      check_answers(&untouched, &touched, places, count, *name);
      free(touched.items);
    }
    free(untouched.items);
    scene_free(scene);
  }
}
