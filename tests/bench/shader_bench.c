// What a user's shader costs beside the same passes in a bare GL program, and the scene `coral`.
#include "tests/bench/bare_shader_peer.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/gpu/shading.h"

#include <stdio.h>

#define GLSL(...) #__VA_ARGS__ "\n"
enum { ROUNDS = 60 };

static const char waves[] = GLSL(vec4 shade(int pass, float time) {
  vec2 p = gl_FragCoord.xy / 90.0;
  for (int i = 1; i < 5; i++)
    p += sin(float(i) * p.yx + time) / float(i);
  return vec4(0.5 + 0.5 * sin(p.x + p.y + vec3(0, 2, 4)), 1);
});

static const char gradient[] = GLSL(
    vec4 shade(int pass, float time) { return vec4(gl_FragCoord.xy / 2048.0, time / 100.0, 1); });

static const char reaction[] = GLSL(
    vec2 at(float x, float y) {
      return texture(state, (gl_FragCoord.xy + vec2(x, y)) / vec2(textureSize(state, 0))).xy;
    } vec4 shade(int pass, float time) {
      vec2 own = at(0, 0);
      if (pass == LAST)
        return vec4(own, time / 100.0, 1);
      float eaten = own.x * own.y * own.y;
      own += vec2(0.2, 0.1) * (at(-1, 0) + at(1, 0) + at(0, -1) + at(0, 1) - 4.0 * own) +
             vec2(0.037 * (1.0 - own.x) - eaten, eaten - 0.097 * own.y);
      return vec4(time > 0.0 ? own : vec2(0.6, 0.3 * float(int(gl_FragCoord.x) % 24 < 8)), 0, 1);
    });

static struct scene *start_ours(const char *code, int pass_count, int width) {
  struct bytes file = {0};
  bytes_print(&file, "/*{\"PASSES\": [");
  for (int pass = 1; pass < pass_count; pass++)
    bytes_print(&file, JSON({"TARGET": "state", "PERSISTENT": true, "FLOAT": true},));
  bytes_print(&file, "{}]}*/\n%svoid main() { gl_FragColor = shade(PASSINDEX, TIME); }", code);
  struct scene *scene = shading_start((char *)file.data, width, "");
  bytes_free(&file);
  return scene;
}

static void require_same_picture(const float *ours, const float *theirs, uint32_t count) {
  for (uint32_t i = 0; i < 4 * count; i++)
    require(fabsf(ours[i] - theirs[i]) < 0.01f, "the two pictures differ at %u", i);
}

static void compare(const char *name, const char *body, int pass_count, int width) {
  struct error error;
  struct gpu gpu;
  struct bare_shader bare;
  char code[2048], label[128];
  snprintf(code, sizeof code, "#define LAST %d\n%s", pass_count - 1, body);
  assert_ok(gpu_open(&gpu, test_device(), &error));
  bare_shader_start(&bare, code, pass_count, width, width / 2);
  struct scene *scene = start_ours(code, pass_count, width);
  struct timing ours = {&scene->gpu}, theirs = {&gpu};
  for (int round = 0; round < ROUNDS; round++) {
    gpu_enter(&gpu);
    TIME(&theirs, 2) bare_shader_draw(&bare);
    gpu_enter(&scene->gpu);
    TIME(&ours, 2) scene_step(scene);
  }
  uint32_t count;
  float *picture = test_channel(scene, "fx.picture", &count);
  scene_free(scene);
  gpu_enter(&gpu);
  float *expected = bare_shader_read(&bare);
  require_same_picture(picture, expected, count);
  free(picture);
  free(expected);
  gpu_close(&gpu);
  snprintf(label, sizeof label, "%s, %d by %d", name, width, width / 2);
  report(label, 1e3 * timing_median(&ours), "ms");
  report_at_most("  over a bare GL program", timing_median(&ours) / timing_median(&theirs), "×",
                 1.2);
}

int main(void) {
  setenv("FIELDCAST_GL_DEBUG", "0", true);
  compare("Waves in one pass", waves, 1, 1024);
  compare("A plain gradient", gradient, 1, 1920);
  compare("Reaction and diffusion in 5 passes", reaction, 5, 512);
  compare("The same in 16 passes", reaction, 16, 64);
  struct scene *scene = test_embedded_scene("coral");
  struct timing stepping = {&scene->gpu};
  TIME(&stepping, 120) scene_step(scene);
  report("Coral's step", 1e3 * timing_median(&stepping), "ms");
  scene_free(scene);
}
