#include "sim/isosurface/buds.h"

#include "protocol/support/memory.h"

#define BUD_SIZE 1.25f // against a touch's ball
#define DROP_SIZE 0.55f
#define SUNK 0.35f // behind the surface, in its own radii
#define FADING_SECONDS 2.5f
#define LONGEST_LEAD 1.2f // metres; one who is farther off has jumped
#define PULL_REACH 4.0f   // in the largest drifting ball's radii

// Where a person wants a bud.
struct call {
  vec3 centre, normal;
  float strength, radius;
  const struct visitor *visitor;
  bool on_wall;
};

static bool make_call(const struct drift *drift, const struct visitor *visitor, bool on_wall,
                      struct call *call) {
  const struct isosurface_params *params = drift->params;
  const struct imprint *imprint = on_wall ? &visitor->wall : &visitor->floor;
  *call = (struct call){.strength = imprint->strength * (float)params->people_strength,
                        .visitor = visitor,
                        .on_wall = on_wall};
  float breath = 1 + 0.12f * visitor->stillness * sinf(2.2f * visitor->age);
  call->radius =
      BUD_SIZE * (float)params->touch_radius * breath * sqrtf(fminf(call->strength, 1.5f));
  glm_vec3_copy((float *)imprint->place, call->centre);
  if (drift->room) {
    glm_vec3_copy((float *)imprint->normal, call->normal);
    glm_vec3_muladds(call->normal, -SUNK * call->radius, call->centre);
  } else {
    visitor_chest(visitor, call->centre);
  }
  bool wanted =
      call->strength > 0.1f && (drift->room ? on_wall || drift->room->lit.floor : !on_wall);
  for (int axis = 0; axis < 3; axis++) {
    float half = (float)drift->size[axis] / 2, at = call->centre[axis] - (float)drift->middle[axis];
    float far = fmaxf(half - (float)drift_margin(params, call->radius), 0);
    wanted &= fabsf(at) < half + (axis == 1 ? CHEST_HEIGHT : 0);
    call->centre[axis] = glm_clamp(at, -far, far);
  }
  return wanted;
}

// One that nobody leads and that has no more than `most_left` of its life, or NULL.
static struct bud *vacancy(struct buds *buds, int spare, float most_left) {
  struct bud *faintest = NULL;
  for (struct bud *bud = buds->items; bud < buds->items + spare; bud++)
    if (bud->left <= most_left && (!faintest || bud->left < faintest->left))
      faintest = bud;
  return faintest;
}

// NULL if there is none to spare, or if another's is there already.
static struct bud *bud_for(struct buds *buds, struct call *call, int spare) {
  bool crowded = false;
  for (struct bud *bud = buds->items; bud < buds->items + spare; bud++) {
    float apart = bud->left == 1 ? glm_vec3_distance(bud->centre, call->centre) : INFINITY;
    if (apart < LONGEST_LEAD && bud->person == call->visitor->id && bud->on_wall == call->on_wall)
      return bud;
    crowded |= apart < call->radius / 2;
  }
  struct bud *bud = crowded ? NULL : vacancy(buds, spare, 0.99f);
  if (bud) {
    *bud = (struct bud){.radius = call->radius, 1, call->visitor->id, call->on_wall};
    glm_vec3_copy(call->centre, bud->centre);
  }
  return bud;
}

static void shed(struct buds *buds, uint32_t person, int spare) {
  for (struct bud *bud = buds->items; bud < buds->items + spare; bud++) {
    struct bud *drop = bud->led && bud->person == person ? vacancy(buds, spare, 0) : NULL;
    if (!drop)
      continue;
    *drop = (struct bud){.radius = DROP_SIZE * bud->radius, .left = 0.99f};
    glm_vec3_copy(bud->centre, drop->centre);
  }
}

// Along the surface, towards the call that draws it most.
static void find_pull(const struct drift *drift, vec4 ball, struct call *calls, int count,
                      vec3 pull) {
  float most = 0;
  glm_vec3_zero(pull);
  for (struct call *call = calls; call < calls + count; call++) {
    vec3 way;
    glm_vec3_sub(call->centre, ball, way);
    float radii = glm_vec3_norm(way) / (float)drift->params->radius;
    float draw = fminf(call->strength, 1) * (1 - glm_smoothstep(PULL_REACH / 2, PULL_REACH, radii));
    bool on_its_surface = glm_vec3_dot(way, call->normal) > -call->radius;
    if (draw <= most || !on_its_surface)
      continue;
    most = draw;
    glm_vec3_muladds(call->normal, -glm_vec3_dot(way, call->normal), way);
    // It stops short, so that a neck joins the two.
    float gap = fmaxf(glm_vec3_norm(way) - 1.25f * (call->radius + ball[3]), 0);
    glm_vec3_scale_as(way, draw * gap, pull);
  }
}

void buds_step(struct buds *buds, const struct drift *drift, double time,
               const struct visitors *visitors, int spare, float seconds) {
  struct call calls[2 * PERSON_LIMIT];
  int count = 0;
  spare = SMALLER(spare, BUD_LIMIT);
  for (int i = 0; i < 2 * visitors->count; i++)
    count += make_call(drift, &visitors->items[i / 2], i % 2, &calls[count]);
  for (int i = 0; i < BUD_LIMIT; i++)
    buds->items[i].led = false;
  for (struct call *call = calls; call < calls + count; call++) {
    struct bud *bud = bud_for(buds, call, spare);
    if (!bud)
      continue;
    bud->led = true;
    bud->radius = glm_lerp(bud->radius, call->radius, -expm1f(-20 * seconds));
    glm_vec3_lerp(bud->centre, call->centre, -expm1f(-20 * seconds), bud->centre);
  }
  for (int i = 0; i < visitors->step_count; i++)
    if (visitors->steps[i].kind == FOOTSTEP_STRIDE)
      shed(buds, visitors->items[visitors->steps[i].visitor].id, spare);
  for (struct bud *bud = buds->items; bud < buds->items + BUD_LIMIT; bud++)
    bud->left = bud->led ? 1 : fmaxf(bud->left - seconds / FADING_SECONDS, 0);
  for (int i = 0; i < drift->params->count; i++) {
    vec4 ball;
    vec3 pull = {0};
    if (count) {
      drift_place(drift, time, i, ball);
      find_pull(drift, ball, calls, count, pull);
    }
    glm_vec3_lerp(buds->pulls[i], pull, -expm1f(-2.5f * seconds), buds->pulls[i]);
  }
}
