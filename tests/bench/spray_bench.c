// People spraying: the whole tick, from their events to the encoded frame.
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"

enum { TICKS = 300, STROKE_TICKS = 50 };

struct crowd {
  int people;
  float angle;
  vec3 eye, target; // they scribble round the target
  float spread;
};

static void spray(struct scene *scene, const struct crowd *crowd, int person, int tick) {
  float phase = 0.05f * (float)tick + 1.7f * (float)person;
  struct event event = {EVENT_SPRAY,
                        (uint32_t)person + 1,
                        1 + (uint64_t)tick / STROKE_TICKS,
                        .origin = {true, {crowd->eye[0], crowd->eye[1], crowd->eye[2]}},
                        .direction.given = true,
                        .color = {true, {(float)(person % 2), 0.5f + 0.5f * sinf(person), 0.6f}},
                        .angle = {true, crowd->angle}};
  float *direction = event.direction.value;
  glm_vec3_sub((float *)crowd->target, event.origin.value, direction);
  glm_vec3_muladds((vec3){sinf(phase), 0.7f * cosf(1.4f * phase), 0}, crowd->spread, direction);
  glm_vec3_normalize(direction);
  scene_touch(scene, &event);
}

static void spray_all(struct scene *scene, int tick, void *context) {
  const struct crowd *crowd = context;
  for (int person = 0; tick && person < crowd->people; person++)
    spray(scene, crowd, person, tick);
}

static struct streamed play(struct scene *scene, struct crowd crowd) {
  // A few must be served in full, with nothing put off.
  test_set(scene, "spray.effort", crowd.people > 4 ? "1" : "100");
  return time_streaming(scene, (struct playing){TICKS, 1, spray_all, .context = &crowd});
}

static void spray_the_bunny(void) {
  test_device();
  struct timing loading = {0};
  timing_start(&loading);
  struct scene *scene = test_scene(JSON({"objects": {"bunny": {"model": "%s", "size": 1.5}},
            "simulations": {"spray": {"type": "spray", "on": "bunny", "resolution": 1024}}}),
       BUNNY);
  timing_stop(&loading);
  report("Bunny: import, atlas and survey at 1024²", timing_total(&loading), "s");
  report("Share of its atlas in use",
         100.0 * scene_find_channel(scene, "spray.paint")->format.selection_count / 1024 / 1024,
         "%");
  struct crowd crowd = {4, 7, {0, 0, 2.5f}, {0, -0.2f, 0}, 0.45f};
  struct streamed four = play(scene, crowd);
  report_at_least("Four people on the bunny at 1024²: spray and encode, in turn",
                  four.ticks_a_second, "ticks/s", 60);
  report("Their stream", four.megabits_a_second, "Mbit/s");
  report_at_most("Texture data of an untouched painting",
                 play(scene, (struct crowd){0}).frame_bytes - FRAME_HEADER_SIZE, "bytes/tick", 0);
  crowd.people = 100;
  struct streamed hundred = play(scene, crowd);
  report_at_least("A hundred people on it", hundred.ticks_a_second, "ticks/s", 60);
  report("Their longest tick", 1e3 * hundred.longest_tick_seconds, "ms");
  scene_free(scene);
}

static void spray_the_yard(void) {
  struct scene *scene = test_embedded_scene("spray");
  struct crowd crowd = {4, 7, {0, 1.6f, 0}, {0, 1.2f, -3}, 1.6f};
  struct streamed four = play(scene, crowd);
  report_at_least("Four people in the scene spray", four.ticks_a_second, "ticks/s", 60);
  report("Their stream", four.megabits_a_second, "Mbit/s");
  crowd.people = 100;
  struct streamed hundred = play(scene, crowd);
  report("A hundred people in it", hundred.ticks_a_second, "ticks/s");
  report("Their stream", hundred.megabits_a_second, "Mbit/s");
  scene_free(scene);
}

int main(void) {
  spray_the_yard();
  spray_the_bunny();
}
