#include "sim/spray/depth_map.h"

#include "sim/engine/scene.h"

#include <string.h>

enum { CLUSTER_TRIANGLES = 32 };

// The tree's order keeps neighbours together.
static void prepare_occluder(struct occluder *occluder, struct gpu *gpu,
                             const struct object *object) {
  const struct mesh *mesh = &object->mesh;
  uint32_t(*triangles)[3] = allocate(mesh->triangle_count, sizeof *triangles);
  for (uint32_t first = 0; first < mesh->triangle_count; first += CLUSTER_TRIANGLES) {
    vec3 box[2];
    glm_aabb_invalidate(box);
    for (uint32_t t = first; t < SMALLER(first + CLUSTER_TRIANGLES, mesh->triangle_count); t++) {
      memcpy(triangles[t], mesh->triangles[object->bvh.triangles[t]], sizeof *triangles);
      for (int k = 0; k < 3; k++) {
        glm_vec3_minv(box[0], mesh->positions[triangles[t][k]], box[0]);
        glm_vec3_maxv(box[1], mesh->positions[triangles[t][k]], box[1]);
      }
    }
    balls_add(&occluder->clusters, box);
  }
  balls_finish(&occluder->clusters);
  glGenVertexArrays(1, &occluder->vertex_array);
  glBindVertexArray(occluder->vertex_array);
  glBindBuffer(GL_ELEMENT_ARRAY_BUFFER,
               gpu_buffer(gpu, mesh->triangle_count * sizeof *triangles, triangles));
  glBindBuffer(GL_ARRAY_BUFFER,
               gpu_buffer(gpu, mesh->vertex_count * sizeof(vec3), mesh->positions));
  glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
  glEnableVertexAttribArray(0);
  glBindVertexArray(0);
  free(triangles);
}

void depth_map_init(struct depth_map *map, const struct simulation *simulation) {
  struct gpu *gpu = simulation->gpu;
  const struct scene *scene = simulation->scene;
  map->program = kernel_load_raster(gpu, "spray/depth.vert", "spray/depth.frag", NULL);
  map->texture = gpu_texture(gpu, GL_R32F, DEPTH_MAP_SIDE_LIMIT, DEPTH_MAP_SIDE_LIMIT, GL_NEAREST);
  glGenFramebuffers(1, &map->framebuffer);
  glBindFramebuffer(GL_FRAMEBUFFER, map->framebuffer);
  glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, map->texture, 0);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
  size_t most = 0;
  for (int i = 0; i < scene->spec.object_count; i++) {
    prepare_occluder(&map->occluders[i], gpu, &scene->objects[i]);
    most = LARGER(most, map->occluders[i].clusters.count);
  }
  for (int i = 0; i < simulation->object_count; i++)
    map->occluders[simulation->objects[i]->index].painted = true;
  map->reached = allocate(most, sizeof *map->reached);
}

void depth_map_free(struct depth_map *map) {
  for (int i = 0; i < OBJECT_LIMIT; i++)
    balls_free(&map->occluders[i].clusters);
  free(map->reached);
}

void can_view_apply(const struct can_view *view, const struct object *object,
                    struct kernel *kernel) {
  mat4 to_can;
  glm_mat4_mul((vec4 *)view->from_world, (vec4 *)object->to_world, to_can);
  kernel_set_floats(kernel, "to_can", to_can[0], 1);
  kernel_set_floats(kernel, "window", view->window, 1);
}

static size_t draw_clusters(const uint32_t *clusters, uint32_t count, size_t triangle_count) {
  size_t drawn = 0;
  for (uint32_t start = 0, end = 1; start < count; start = end++) {
    while (end < count && clusters[end] == clusters[end - 1] + 1)
      end++;
    size_t first = (size_t)clusters[start] * CLUSTER_TRIANGLES;
    size_t run = SMALLER((size_t)(end - start) * CLUSTER_TRIANGLES, triangle_count - first);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes the offset as a pointer
    glDrawElements(GL_TRIANGLES, (GLsizei)(3 * run), GL_UNSIGNED_INT, (void *)(first * 12));
    drawn += run;
  }
  return drawn;
}

// The context is shared with the scene's other simulations, so no state is assumed or left behind.
static void begin_drawing(const struct depth_map *map, int side) {
  glBindFramebuffer(GL_FRAMEBUFFER, map->framebuffer);
  glViewport(0, 0, side, side);
  glScissor(0, 0, side, side);
  glEnable(GL_SCISSOR_TEST);
  glClearBufferfv(GL_COLOR, 0, (const GLfloat[4]){0});
  glDisable(GL_SCISSOR_TEST);
  glFrontFace(GL_CCW);
  glCullFace(GL_BACK);
  glEnable(GL_BLEND);
  glBlendEquation(GL_MAX);
}

static void end_drawing(void) {
  glBlendEquation(GL_FUNC_ADD);
  glDisable(GL_BLEND);
  glDisable(GL_CULL_FACE);
  glBindVertexArray(0);
  glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

size_t depth_map_draw(struct depth_map *map, const struct scene *scene, const struct sweep *sweep,
                      const struct can_view *view) {
  size_t drawn = 0;
  begin_drawing(map, view->side);
  kernel_set(map->program, "nearest", 1e-5 * view->range);
  for (int i = 0; i < scene->spec.object_count; i++) {
    const struct object *object = &scene->objects[i];
    const struct occluder *occluder = &map->occluders[i];
    if (!object->params->visible && !occluder->painted)
      continue;
    struct sweep local = sweep_transformed(sweep, object->to_local);
    uint32_t count = balls_reached(&occluder->clusters, &local, view->range, map->reached);
    if (!count)
      continue;
    can_view_apply(view, object, map->program);
    // Paint passes through the backs of a room's surfaces, as a touch does.
    (object->is_room ? glEnable : glDisable)(GL_CULL_FACE);
    glBindVertexArray(occluder->vertex_array);
    if (kernel_use(map->program, NO_BUFFERS))
      drawn += draw_clusters(map->reached, count, object->mesh.triangle_count);
  }
  end_drawing();
  return drawn;
}
