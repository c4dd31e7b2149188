#include "sim/wave/collisions.h"

#include "sim/engine/scene.h"
#include "sim/geometry/precise.h"
#include "sim/geometry/spread.h"
#include "sim/wave/params.h"

// In m/s. Anything faster has been put in a new place, and should not make a tidal wave.
#define SPEED_LIMIT 20.0f
// A search of a mesh takes about as long as a footprint takes over this many points.
enum { SEARCH_COST = 40 };

void collisions_init(struct collisions *collisions, const struct scene *scene) {
  for (int i = 0; scene->spec.object_count > 1 && i < scene->spec.object_count; i++) {
    const struct mesh *mesh = &scene->objects[i].mesh;
    struct collider *collider = &collisions->colliders[i];
    collider->probes = allocate(PROBE_COUNT, sizeof *collider->probes);
    collider->spacing = lattice_spacing(mesh_area(mesh), PROBE_COUNT);
    mesh_spread_points(mesh, collider->probes, PROBE_COUNT);
    mesh_bounds(mesh, collider->bounds[0], collider->bounds[1]);
  }
}

void collisions_free(struct collisions *collisions) {
  for (int i = 0; i < OBJECT_LIMIT; i++)
    free(collisions->colliders[i].probes);
}

void collisions_reset(struct collisions *collisions, const struct scene *scene) {
  for (int i = 0; i < scene->spec.object_count; i++) {
    memcpy(collisions->colliders[i].last_to_world, scene->objects[i].to_world, sizeof(mat4));
    memcpy(collisions->colliders[i].last_to_local, scene->objects[i].to_local, sizeof(mat4));
  }
}

// Two objects, seen from the one that is probed.
struct meeting {
  mat4 now, before; // from the prober's space
  const struct object *prober, *probed;
  bool sheet_probes;
  float reach, seconds;
};

// Where a probe that went from `from` to `to` touches, and for how much of a whole crossing: the
// results add up to 1 over the ticks that it takes to go straight through.
static float feel(const struct meeting *meeting, vec3 from, vec3 to, struct mesh_hit *hit) {
  vec3 way;
  glm_vec3_sub(to, from, way);
  float length = glm_vec3_norm(way);
  glm_vec3_normalize(way);
  if (length > meeting->reach && bvh_cast(&meeting->probed->bvh, from, way, length, hit))
    return 1;
  if (!bvh_nearest(&meeting->probed->bvh, to, meeting->reach, hit))
    return 0;
  float nearness = 1 - hit->distance / meeting->reach;
  if (length <= meeting->reach)
    return nearness * length / meeting->reach;
  // A fast probe counts once as it crosses, and so here only if it skims along.
  vec3 normal;
  precise_normal(&meeting->probed->mesh, hit->triangle, normal);
  return nearness * fmaxf(1 - length * fabsf(glm_vec3_dot(way, normal)) / meeting->reach, 0);
}

// How fast the other object's surface advances along its own normal: its front pushes the sheet
// in, its back draws it out, and a spinning ball does neither.
static float advance(const struct meeting *meeting, const struct mesh_hit *probe,
                     const struct mesh_hit *hit, vec3 moved) {
  vec3 normal;
  if (meeting->sheet_probes) {
    precise_normal(&meeting->probed->mesh, hit->triangle, normal);
    glm_vec3_negate(normal);
  } else {
    precise_normal(&meeting->prober->mesh, probe->triangle, normal);
    glm_mat4_mulv3((vec4 *)meeting->now, normal, 0, normal);
  }
  return glm_clamp(glm_vec3_dot(moved, normal) / meeting->seconds, -SPEED_LIMIT, SPEED_LIMIT);
}

static void splash(const struct meeting *meeting, struct sheet *sheet, const struct mesh_hit *probe,
                   vec3 within[2]) {
  const struct wave_params *params = sheet->simulation->params;
  vec3 from, to, moved, path[2];
  glm_mat4_mulv3((vec4 *)meeting->before, (float *)probe->point, 1, from);
  glm_mat4_mulv3((vec4 *)meeting->now, (float *)probe->point, 1, to);
  glm_vec3_sub(to, from, moved);
  glm_vec3_minv(from, to, path[0]);
  glm_vec3_maxv(from, to, path[1]);
  if (!glm_aabb_aabb(path, within) || glm_vec3_norm(moved) < 1e-4f * meeting->reach)
    return;
  sheet->points_left -= SEARCH_COST;
  struct mesh_hit hit;
  struct spot spot;
  float share = feel(meeting, from, to, &hit);
  if (!(share > 0) ||
      !sheet_locate(sheet, meeting->sheet_probes ? meeting->prober : meeting->probed,
                    meeting->sheet_probes ? probe : &hit, &spot))
    return;
  // The Gaussians of neighbouring probes then add up to an even height.
  spot.radius = fmaxf(0.7f * spot.radius, 0.7f * meeting->reach);
  share *= 0.866f * meeting->reach * meeting->reach / (2 * GLM_PIf * spot.radius * spot.radius);
  sheet_lift(sheet, spot, -(float)params->splash * share * advance(meeting, probe, &hit, moved));
}

static void meet(struct collisions *collisions, struct sheet *sheet, const struct object *own,
                 const struct object *other, double seconds) {
  struct meeting meeting = {.seconds = (float)seconds};
  meeting.sheet_probes =
      collisions->colliders[own->index].spacing < collisions->colliders[other->index].spacing;
  meeting.prober = meeting.sheet_probes ? own : other;
  meeting.probed = meeting.sheet_probes ? other : own;
  struct collider *prober = &collisions->colliders[meeting.prober->index],
                  *probed = &collisions->colliders[meeting.probed->index];
  meeting.reach = prober->spacing;
  mat4 to_world, to_local;
  memcpy(to_world, prober->last_to_world, sizeof to_world);
  memcpy(to_local, probed->last_to_local, sizeof to_local);
  glm_mat4_mul(to_local, to_world, meeting.before);
  glm_mat4_mul((vec4 *)meeting.probed->to_local, (vec4 *)meeting.prober->to_world, meeting.now);

  vec3 within[2], swept[2], earlier[2];
  glm_vec3_subs(probed->bounds[0], meeting.reach, within[0]);
  glm_vec3_adds(probed->bounds[1], meeting.reach, within[1]);
  glm_aabb_transform(prober->bounds, meeting.now, swept);
  glm_aabb_transform(prober->bounds, meeting.before, earlier);
  glm_aabb_merge(swept, earlier, swept);
  for (int i = 0; glm_aabb_aabb(swept, within) && i < PROBE_COUNT && sheet_has_time(sheet); i++)
    splash(&meeting, sheet, &prober->probes[i], within);
}

static bool has_moved(const struct collisions *collisions, const struct object *object) {
  bool moved = false;
  for (int column = 0; column < 4; column++)
    moved |= !glm_vec3_eqv((float *)collisions->colliders[object->index].last_to_world[column],
                           (float *)object->to_world[column]);
  return moved;
}

void collisions_step(struct collisions *collisions, struct sheet *sheet, double seconds) {
  const struct simulation *simulation = sheet->simulation;
  const struct wave_params *params = simulation->params;
  const struct scene *scene = simulation->scene;
  for (int k = 0; params->splash > 0 && k < simulation->object_count; k++) {
    const struct object *own = simulation->objects[k];
    for (const struct object *other = scene->objects;
         other < scene->objects + scene->spec.object_count; other++)
      if (other != own && other->params->visible &&
          (has_moved(collisions, own) || has_moved(collisions, other)))
        meet(collisions, sheet, own, other, seconds);
  }
  collisions_reset(collisions, scene);
}
