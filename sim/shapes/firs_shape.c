#include "protocol/support/random.h"
#include "sim/geometry/room_place.h"
#include "sim/shapes/shape.h"

struct firs_params {
  int count, tiers, boughs;
  double clearing, frost, vista;
  bool round_room;
};

#define PARAMS_STRUCT struct firs_params
static const struct param rows[] = {
    {PARAM(count), PARAM_INTEGER, "1", 1, 1000, "",
     "One fir fills the size; more stand in a ring of that size", .rebuild = true},
    {PARAM(tiers), PARAM_INTEGER, "7", 2, 16, "", "Skirts of boughs on each", .rebuild = true},
    {PARAM(boughs), PARAM_INTEGER, "9", 3, 16, "", "Boughs in a skirt", .rebuild = true},
    {PARAM(clearing), PARAM_NUMBER, "0.4", 0, 1, "", "Share of a ring's width that stays empty",
     .rebuild = true},
    {PARAM(frost), PARAM_NUMBER, "0", 0, 1, "",
     "How white the boughs' tops are painted, for trees too far off for real snow",
     .rebuild = true},
    {PARAM(round_room), PARAM_SWITCH, "false", 0, 0, "",
     "Whether they stand in a row just beyond the room's walls; the size is then the largest one's",
     .rebuild = true},
    {PARAM(vista), PARAM_NUMBER, "0", 0, 1e4, "m",
     "Width of the gaps that such a row leaves ahead of, behind and to either side of the origin",
     .rebuild = true},
};

// From the trunk out along a bough and back beneath it: radius, and height in tiers.
static const vec2 profile[] = {{0.42f, 0.62f}, {0.8f, 0.2f}, {1, -0.16f}, {0.8f, -0.12f}};
enum { RINGS = sizeof profile / sizeof *profile };

struct skirt {
  vec3 centre;
  float radius, height;
  uint32_t sides;
};

static void paint(struct mesh *mesh, uint32_t triangle, float white) {
  for (int k = 0; k < 3; k++)
    glm_vec3_lerp((vec3){0.02f, 0.065f, 0.055f}, GLM_VEC3_ONE, white,
                  mesh->corners[triangle][k].color);
}

static void add_skirt(struct mesh *mesh, struct skirt skirt, uint32_t boughs, float frost,
                      uint64_t *random) {
  uint32_t apex = mesh_add_vertex(
      mesh, (vec3){skirt.centre[0], skirt.centre[1] + 1.5f * skirt.height, skirt.centre[2]});
  uint32_t hub = mesh_add_vertex(mesh, skirt.centre), first = hub + 1;
  uint32_t each = skirt.sides / boughs;
  float turn = (float)random_between(random, 0, 2 * M_PI), length = 1;
  for (uint32_t i = 0; i < skirt.sides; i++) {
    length = i % each ? length : (float)random_between(random, 0.7, 1);
    float angle = turn + 2 * GLM_PIf * (float)i / (float)skirt.sides;
    float lobe = length * sinf(GLM_PIf * (float)(i % each) / (float)each);
    for (int ring = 0; ring < RINGS; ring++) {
      float out = profile[ring][0], radius = skirt.radius * out * (1 - 0.36f * out * (1 - lobe));
      float y = profile[ring][1] + 0.3f * out * out * (1 - lobe) - 0.2f * (1 - out) * (1 - lobe);
      mesh_add_vertex(mesh, (vec3){skirt.centre[0] + radius * cosf(angle),
                                   skirt.centre[1] + y * skirt.height,
                                   skirt.centre[2] - radius * sinf(angle)});
    }
  }
  for (uint32_t i = 0; i < skirt.sides; i++) {
    uint32_t own = first + RINGS * i, next = first + RINGS * ((i + 1) % skirt.sides);
    paint(mesh, mesh_add_triangle(mesh, apex, own, next), 0.3f * frost);
    for (uint32_t ring = 0; ring + 1 < RINGS; ring++) {
      float white = ring ? 0 : frost;
      paint(mesh, mesh_add_triangle(mesh, own + ring, own + ring + 1, next + ring + 1), white);
      paint(mesh, mesh_add_triangle(mesh, own + ring, next + ring + 1, next + ring), white);
    }
    paint(mesh, mesh_add_triangle(mesh, hub, next + RINGS - 1, own + RINGS - 1), 0);
  }
}

static void add_fir(struct mesh *mesh, const struct firs_params *params, const vec3 foot,
                    float height, float radius, uint64_t *random) {
  uint32_t boughs = (uint32_t)params->boughs;
  struct skirt skirt = {{foot[0], 0, foot[2]},
                        .sides = boughs * (params->count > 1 && !params->round_room ? 2 : 6)};
  // Each tier is this much lower than the one beneath, and the last one's point ends at the top.
  const float taper = 0.9f;
  float last = powf(taper, (float)params->tiers - 1);
  skirt.height = height / (0.16f + (1 - last) / (1 - taper) + 1.5f * last);
  float y = 0.16f * skirt.height;
  for (int tier = 0; tier < params->tiers; tier++) {
    skirt.centre[1] = foot[1] + y;
    skirt.radius = radius * (1 - y / height);
    add_skirt(mesh, skirt, boughs, (float)params->frost, random);
    y += skirt.height;
    skirt.height *= taper;
  }
}

static void add_row(struct mesh *mesh, const struct shape_request *request, const vec3 size,
                    uint64_t *random) {
  const double gap = 0.2; // from a wall to the nearest bough
  const struct firs_params *params = request->params;
  const struct room_layout *room = request->room;
  float widest = fminf(size[0], size[2]) / 2;
  for (int i = 0; i < params->count; i++) {
    double along = room_perimeter(room) * (i + random_between(random, 0.2, 0.8)) / params->count;
    struct room_place wall = room_wall_place(room, along, 0);
    float share = (float)random_between(random, 0.5, 1), radius = share * widest;
    double out = gap + radius + random_between(random, 0.01, 1) * widest;
    vec3 foot = {(float)(wall.point[0] - out * wall.normal[0]), -size[1] / 2,
                 (float)(wall.point[2] - out * wall.normal[2])};
    if (-room_depth(room, foot[0], foot[2]) >= gap + radius &&
        fminf(fabsf(foot[0]), fabsf(foot[2])) >= params->vista / 2)
      add_fir(mesh, params, foot, share * size[1], radius, random);
  }
  // One stands off the back right corner, so that a room that is all vista has a row too.
  vec3 corner = {(float)(room->low[0] + room->size[0] + gap + widest), -size[1] / 2,
                 (float)(room->low[1] + room->size[2] + gap + widest)};
  add_fir(mesh, params, corner, size[1], widest, random);
}

static bool build(const struct shape_request *request, struct mesh *mesh, struct error *error) {
  (void)error;
  const struct firs_params *params = request->params;
  uint64_t random = request->seed;
  vec3 size;
  param_vector_to_floats(&request->size, size);
  mesh->has_color = true;
  if (params->round_room) {
    add_row(mesh, request, size, &random);
    return true;
  }
  if (params->count == 1)
    add_fir(mesh, params, (vec3){0, -size[1] / 2, 0}, size[1], fminf(size[0], size[2]) / 2,
            &random);
  for (int i = 0; params->count > 1 && i < params->count; i++) {
    double angle = 2 * M_PI * (i + random_between(&random, 0, 1)) / params->count;
    double out = random_between(&random, params->clearing, 1) / 2;
    float height = size[1] * (float)random_between(&random, 0.5, 1);
    vec3 foot = {(float)(size[0] * out * cos(angle)), -size[1] / 2,
                 (float)(size[2] * out * sin(angle))};
    add_fir(mesh, params, foot, height, 0.27f * height, &random);
  }
  return true;
}

const struct shape_type firs_shape = {
    "firs", "A fir with solid boughs that hold snow, or a ring of them", PARAM_TABLE(rows), build};
