#include "sim/snowfall/marks.h"

enum { UNREACHED, ON_SURFACE, BELOW_EDGE };

void marks_init(struct marks *marks, struct snowpack *pack) {
  *marks = (struct marks){pack, allocate(pack->cells->count, sizeof *marks->dents),
                          allocate(pack->cells->count, 1)};
}

void marks_free(struct marks *marks) {
  free(marks->dents);
  free(marks->reached);
}

// The distance from the finger's path in radii, and how much of that is in the way that it goes.
static float distance_from(const struct mark *mark, const vec3 point, float *ahead) {
  vec2 path = {mark->to[0] - mark->from[0], mark->to[2] - mark->from[2]};
  vec2 offset = {point[0] - mark->from[0], point[2] - mark->from[2]};
  float length = glm_vec2_norm(path);
  glm_vec2_normalize(path);
  glm_vec2_muladds(path, -glm_clamp(glm_vec2_dot(offset, path), 0, length), offset);
  *ahead = glm_vec2_dot(offset, path) / mark->radius;
  return glm_vec2_norm(offset) / mark->radius;
}

// Spreads over the touched surface, and down over its edges but not back under them.
static uint32_t flood(struct marks *marks, const struct mark *mark) {
  const struct cells *cells = marks->pack->cells;
  float edge = EDGE_STEP * cell_side(cells), level = cells->points[mark->cell][1], ahead;
  uint32_t count = 1;
  marks->dents[0].cell = mark->cell;
  marks->reached[mark->cell] = ON_SURFACE;
  for (uint32_t i = 0; i < count; i++) {
    uint32_t cell = marks->dents[i].cell;
    for (int side = 0; side < SIDES; side++) {
      uint32_t next = cells->links[cell][side];
      float drop = cells->drops[cell][side];
      if (next >= cells->count || marks->reached[next] || drop < -edge ||
          distance_from(mark, cells->points[next], &ahead) >= HEAP_REACH)
        continue;
      bool below = drop > edge || marks->reached[cell] == BELOW_EDGE;
      if (below && cell_surface(cells, next)->ceiling <= level + edge)
        continue;
      marks->reached[next] = below ? BELOW_EDGE : ON_SURFACE;
      marks->dents[count++].cell = next;
    }
  }
  return count;
}

uint32_t marks_make(struct marks *marks, const struct mark *mark) {
  uint32_t count = flood(marks, mark);
  double shares = 0;
  for (struct dent *dent = marks->dents; dent < marks->dents + count; dent++) {
    float ahead, distance = distance_from(mark, marks->pack->cells->points[dent->cell], &ahead);
    float bowl = 1 - glm_smoothstep(0.35f, 1.1f, distance);
    float heap =
        glm_smoothstep(0.9f, 1.3f, distance) * (1 - glm_smoothstep(1.3f, HEAP_REACH, distance));
    dent->depth = marks->reached[dent->cell] == ON_SURFACE ? mark->depth * bowl : 0;
    // None is thrown behind, into the furrow.
    dent->share = heap * glm_smoothstep(-0.7f, 0, ahead);
    shares += dent->share;
    marks->reached[dent->cell] = UNREACHED;
  }
  for (uint32_t i = 0; shares > 0 && i < count; i++)
    marks->dents[i].share = (float)(marks->dents[i].share / shares);
  snowpack_dent(marks->pack, marks->dents, count, (struct digging){mark->packing, 0, shares > 0});
  return count;
}
