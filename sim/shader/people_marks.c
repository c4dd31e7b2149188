#include "sim/shader/people_marks.h"

#include "sim/import/image.h"

#include <string.h>

#define BODY_REACH 1.0f      // metres, to a picture that stands in the room
#define SPREADING 0.5f       // how much wider one who stands is than one who walks
#define TEXELS_A_METRE 48.0f // along the map, for each across its objects
enum { LEAST_SIDE = 32, MOST_SIDE = 512, TEXEL_BUDGET = 1 << 20 };

static void send(const struct people_marks *marks) {
  for (int i = 0; i < 2; i++)
    gpu_write(marks->buffers[i], 0, sizeof marks->blocks[i], &marks->blocks[i]);
  if (!marks->map)
    return;
  glBindTexture(GL_TEXTURE_2D, marks->map);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, marks->map_size[0], marks->map_size[1], GL_RED, GL_FLOAT,
                  marks->nearness);
}

void people_marks_init(struct people_marks *marks, const struct picture *picture) {
  const struct simulation *simulation = picture->simulation;
  vec3 low = {0}, high = {0};
  if (simulation->object_count)
    objects_bounds(simulation->objects, simulation->object_count, low, high);
  int *size = marks->map_size;
  image_size(picture->layout.aspect,
             (int)glm_clamp(TEXELS_A_METRE * glm_vec3_distance(low, high), LEAST_SIDE, MOST_SIDE),
             &size[0], &size[1]);
  marks->nearness = allocate((size_t)size[0] * (size_t)size[1], sizeof *marks->nearness);
  marks->map = gpu_texture(simulation->gpu, GL_R32F, size[0], size[1], GL_LINEAR);
  if (marks->map && picture->layout.wraps)
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
  for (int i = 0; i < 2; i++)
    marks->buffers[i] = gpu_buffer(simulation->gpu, sizeof marks->blocks[i], NULL);
  send(marks);
}

void people_marks_free(struct people_marks *marks) {
  free(marks->nearness);
}

static bool locate(const struct picture *picture, const vec3 place, float reach, float at[2],
                   float *size) {
  struct touch touch = simulation_nearest(picture->simulation, place, reach);
  return touch.object && picture_locate(picture, &touch, at, size);
}

// `mark` comes with what is the same on every surface, and keeps no strength if it misses.
static struct mark lay(struct mark mark, const struct picture *picture,
                       const struct imprint *imprint, float reach) {
  glm_vec3_copy((float *)imprint->place, mark.place);
  mark.strength *= imprint->strength;
  if (mark.strength == 0 || !locate(picture, imprint->place, reach, mark.at, &mark.size)) {
    mark.strength = mark.size = 0;
    return mark;
  }
  if (!locate(picture, imprint->from, reach, mark.from, NULL) ||
      glm_vec2_distance(mark.from, mark.at) > mark.size)
    glm_vec2_copy(mark.at, mark.from);
  return mark;
}

// Returns the texels that it went through.
static int draw(struct people_marks *marks, const struct picture *picture,
                const struct mark *mark) {
  const int *size = marks->map_size;
  float middle[2], reach[2];
  int first[2], end[2];
  for (int axis = 0; axis < 2; axis++) {
    float side = (float)size[axis], margin = !axis && picture->layout.wraps ? side : 0;
    middle[axis] = mark->at[axis] * side - 0.5f;
    reach[axis] = fmaxf(mark->size * side / (axis ? 1 : (float)picture->layout.aspect), 1.5f);
    first[axis] = (int)fmaxf(ceilf(middle[axis] - reach[axis]), -margin);
    end[axis] = (int)fminf(middle[axis] + reach[axis] + 1, side + margin);
  }
  for (int y = first[1]; y < end[1]; y++) {
    for (int x = first[0]; x < end[0]; x++) {
      vec2 offset = {((float)x - middle[0]) / reach[0], ((float)y - middle[1]) / reach[1]};
      float *texel = &marks->nearness[y * size[0] + (x + size[0]) % size[0]];
      *texel = LARGER(*texel, mark->strength * (1 - glm_smoothstep(0, 1, glm_vec2_norm(offset))));
    }
  }
  return (end[0] - first[0]) * (end[1] - first[1]);
}

// Successive people get hues that lie far apart.
static void choose_color(uint32_t id, float color[3]) {
  for (int k = 0; k < 3; k++)
    color[k] = (float)(0.6 + 0.4 * cos(2 * M_PI * (0.618034 * id - k / 3.0)));
}

void people_marks_follow(struct people_marks *marks, const struct picture *picture, double radius,
                         double strength) {
  const struct visitors *visitors = simulation_visitors(picture->simulation, strength);
  if (!visitors->count && !marks->blocks[0].count)
    return;
  memset(marks->nearness, 0,
         sizeof(float) * (size_t)marks->map_size[0] * (size_t)marks->map_size[1]);
  marks->blocks[0].count = visitors->count;
  for (int i = 0, budget = TEXEL_BUDGET; i < visitors->count; i++) {
    const struct visitor *visitor = &visitors->items[i];
    struct mark mark = {.radius = (float)radius * (1 + SPREADING * visitor->stillness),
                        .strength = (float)strength,
                        .age = visitor->age};
    mark.size = mark.radius;
    choose_color(visitor->id, mark.color);
    struct mark *feet = &marks->blocks[0].items[i], *wall = &marks->blocks[1].items[i];
    *feet = lay(mark, picture, &visitor->floor, PICTURE_REACH);
    *wall = lay(mark, picture, &visitor->wall, PICTURE_REACH);
    struct imprint chest = visitor->floor;
    visitor_chest(visitor, chest.place);
    glm_vec3_add(chest.from, (vec3){0, CHEST_HEIGHT, 0}, chest.from);
    if (wall->strength == 0)
      *wall = lay(mark, picture, &chest, BODY_REACH);
    for (int k = 0; k < 2 && budget > 0; k++)
      if (marks->blocks[k].items[i].strength > 0)
        budget -= draw(marks, picture, &marks->blocks[k].items[i]);
  }
  send(marks);
}

void people_marks_bind(const struct people_marks *marks, GLuint binding) {
  for (GLuint i = 0; i < 2; i++)
    glBindBufferBase(GL_UNIFORM_BUFFER, binding + i, marks->buffers[i]);
}
