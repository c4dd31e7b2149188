// Every embedded scene answers a walker where they are, on the floor and on the wall beside them.
#include "sim/geometry/room_place.h"
#include "tests/support/scenes.h"

#include <stdio.h>

enum { TICKS = 10, PROBE_LIMIT = 2 };
#define NEAR 0.8f
#define FAR 1.9f

// How to tell where a channel's item is.
enum placing {
  BY_POINTS,  // the simulation's static "points"
  BY_ITSELF,  // its first three numbers
  OVER_FLOOR, // a grid about the room's middle, `span` metres wide, with row 0 at the front
  FROM_BACK,  // the same, with row 0 at the back
  ROUND_WALLS,
};

struct probe {
  const char *channel;
  enum placing placing;
  bool on_wall;
  float span;
};

#define SMALL_POND "pool.rings", "50", "glass.spacing", "0.12", "statue.segments", "20"

static const struct answer {
  const char *scene, *room;
  struct probe probes[PROBE_LIMIT];
  const char *settings[18];
} answers[] = {
    {"ripples",
     NULL,
     {{"pond.height"}, {"rings.height", .on_wall = true}},
     {SMALL_POND, "ripples.resolution", "4", "rose.segments", "20", "jade.segments", "20",
      "gold.segments", "20"}},
    {"mirror",
     "l_shape",
     {{"pond.height"}, {"rings.height", .on_wall = true}},
     {SMALL_POND, "skin.resolution", "4"}},
    {"spray",
     NULL,
     {{"spray.prints", BY_ITSELF}, {"spray.prints", BY_ITSELF, true}},
     {"spray.resolution", "256", "statue.segments", "20", "globe.segments", "20"}},
    {"flock",
     "cylinder",
     {{"school.position", BY_ITSELF}, {"school.position", BY_ITSELF, true}},
     {"school.count", "1200"}},
    {"aquarium",
     "dome",
     {{"school.position", BY_ITSELF}, {"reef.prints", BY_ITSELF, true}},
     {"school.residents", "1", "school.count", "600"}},
    {"ink",
     NULL,
     {{"ink.floor_dye", FROM_BACK, .span = 4.8f}, {"ink.dye", ROUND_WALLS, true}},
     {"ink.resolution", "128", "ink.dye_resolution", "128", "ink.emitters", "0"}},
    {"water",
     NULL,
     {{"water.floor", OVER_FLOOR, .span = 4.4f}, {"water.position", BY_ITSELF, true}},
     {"water.count", "900"}},
    {"metaballs", NULL, {{"metaballs.shapes", BY_ITSELF}}, {"metaballs.resolution", "16"}},
    {"snowfall",
     NULL,
     {{"snow.depth"}, {"gusts.puffs", BY_ITSELF, true}},
     {"snow.resolution", "96", "snow.directions", "1"}},
    {"mountain",
     NULL,
     {{"snow.prints", BY_ITSELF}, {"gusts.puffs", BY_ITSELF, true}},
     {"land.resolution", "129", "land.segments", "32"}},
    {"meadow",
     NULL,
     {{"grass.bend", OVER_FLOOR, .span = 6}, {"seeds.puffs", BY_ITSELF, true}},
     {"grass.count", "2000", "grass.focus", "0", "grass.reach", "1", "grass.resolution", "24",
      "blossom.levels", "2", "oak.levels", "2", "clouds.resolution", "8"}},
    {"coral",
     "floor",
     {{"coral.picture", FROM_BACK, .span = 8}},
     {"coral.resolution", "64", "coral.cells", "64"}},
};

struct reading {
  const struct channel *channel;
  uint32_t count;
  float *values;
};

// The walker goes along the front wall, half a metre from it and off its middle.
static struct person walker_at(const struct scene *scene, int tick) {
  const struct room_layout *room = &scene->setup.room;
  float x = 0.8f + (float)(tick - TICKS) / 60;
  return (struct person){1, {x, 0, (float)room->low[1] + 0.55f}, {1, 0, 0}, 1};
}

static void play(struct scene *scene, const struct answer *answer, int count,
                 struct reading readings[PROBE_LIMIT]) {
  scene_reset(scene);
  for (int tick = 1; tick <= TICKS; tick++) {
    scene->people = (struct people){count, {walker_at(scene, tick)}};
    scene_step(scene);
  }
  for (int k = 0; k < PROBE_LIMIT; k++) {
    const char *name = answer->probes[k].channel;
    readings[k] = (struct reading){name ? scene_find_channel(scene, name) : NULL};
    if (name)
      readings[k].values = test_channel(scene, name, &readings[k].count);
  }
}

static void place_in_grid(const struct scene *scene, const struct probe *probe,
                          const struct channel_format *format, uint32_t item, vec3 place) {
  uint32_t row = item / format->columns;
  float across = ((float)(item % format->columns) + 0.5f) / (float)format->columns;
  float down = ((float)row + 0.5f - (float)format->rows / 2) / (float)format->columns;
  if (probe->placing != ROUND_WALLS) {
    glm_vec3_scale((vec3){across - 0.5f, 0, probe->placing == FROM_BACK ? -down : down},
                   probe->span, place);
    return;
  }
  const struct room_layout *room = &scene->setup.room;
  struct room_place wall = room_wall_place(room, across * room_perimeter(room), 1);
  glm_vec3_copy((vec3){(float)wall.point[0], 1, (float)wall.point[2]}, place);
}

// An item that the run with nobody lacks counts as zeros there.
static double difference(const struct reading *alone, const struct reading *walked, uint32_t item) {
  uint32_t components = walked->channel->format.components;
  double sum = 0;
  for (uint32_t k = item * components; k < (item + 1) * components; k++)
    sum += fabsf(walked->values[k] - (item < alone->count ? alone->values[k] : 0));
  return sum;
}

static void check_probe(struct scene *scene, const struct probe *probe, const struct reading *alone,
                        const struct reading *walked) {
  const struct channel_format *format = &walked->channel->format;
  char name[2 * NAME_CAPACITY];
  snprintf(name, sizeof name, "%s.points", walked->channel->owner->name);
  uint32_t count = walked->count;
  vec3 *points = probe->placing == BY_POINTS ? test_static(scene, name, &count) : NULL;
  struct person walker = walker_at(scene, TICKS);
  double near = 0, far = 0;
  for (uint32_t i = 0; i < count; i++) {
    vec3 place;
    if (points || probe->placing == BY_ITSELF)
      glm_vec3_copy(points ? points[i] : walked->values + (size_t)i * format->components, place);
    else
      place_in_grid(scene, probe, format, i, place);
    float apart = hypotf(place[0] - walker.position[0], place[2] - walker.position[2]);
    double change = difference(alone, walked, format->selection ? format->selection[i] : i);
    if (apart < NEAR && (place[1] > 0.3f) == probe->on_wall)
      near = fmax(near, change);
    far = apart > FAR ? fmax(far, change) : far;
  }
  require(near > 0.004 && far < 0.2 * near,
          "%s: %s differs by %g near the walker, and by %g far away", scene->spec.name,
          probe->channel, near, far);
  free(points);
}

static void set_strength(struct scene *scene, const char *value) {
  for (int i = 0; i < scene->spec.simulation_count; i++) {
    char path[2 * NAME_CAPACITY];
    snprintf(path, sizeof path, "%s.people_strength", scene->simulations[i].name);
    if (params_find(scene->simulations[i].type->params, "people_strength"))
      test_set(scene, path, value);
  }
}

// Most on one spot, and the others jumping, far outside, or impossibly fast.
static void check_unruly_crowd(struct scene *scene, const char *channel) {
  set_strength(scene, "3");
  scene->people.count = PERSON_LIMIT;
  for (int tick = 0; tick < 4; tick++) {
    for (int i = 0; i < PERSON_LIMIT; i++) {
      scene->people.items[i] = walker_at(scene, 0);
      scene->people.items[i].id = (uint32_t)i + 1;
    }
    scene->people.items[1].position[0] = tick % 2 ? 900 : -1;
    scene->people.items[2].position[2] = 9000;
    scene->people.items[3].position[0] = 1e30f;
    scene->people.items[4].velocity[0] = 1e30f;
    test_steps(scene, 1);
  }
  uint32_t count;
  float *values = test_channel(scene, channel, &count);
  for (uint32_t i = 0; i < count * scene_find_channel(scene, channel)->format.components; i++)
    require(fabsf(values[i]) < 12, "%s has %g", channel, values[i]);
  free(values);
}

TEST(each_scene_answers_a_walker_nearby_unless_that_is_turned_off) {
  for (const struct answer *answer = answers; answer < answers + COUNT_OF(answers); answer++) {
    struct scene *scene = test_embedded_scene_with(answer->room, answer->scene, answer->settings);
    struct reading alone[PROBE_LIMIT], walked[PROBE_LIMIT], ignored[PROBE_LIMIT];
    play(scene, answer, 0, alone);
    play(scene, answer, 1, walked);
    set_strength(scene, "0");
    play(scene, answer, 1, ignored);
    for (int k = 0; k < PROBE_LIMIT && answer->probes[k].channel; k++) {
      check_probe(scene, &answer->probes[k], &alone[k], &walked[k]);
      assert_int_equal(ignored[k].count, alone[k].count);
      for (uint32_t i = 0; i < alone[k].count; i++)
        require(difference(&alone[k], &ignored[k], i) == 0, "%s still answers", answer->scene);
      free(alone[k].values);
      free(walked[k].values);
      free(ignored[k].values);
    }
    check_unruly_crowd(scene, answer->probes[0].channel);
    scene_free(scene);
  }
}
