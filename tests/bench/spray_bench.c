// People spraying: the whole tick, from their events to the encoded frame.
#include "protocol/support/shared.h"
#include "server/stream/chains.h"
#include "tests/bench/figures.h"
#include "tests/support/scenes.h"

enum { TICKS = 300, STROKE_TICKS = 50 };

struct crowd {
  int people;
  float angle;
  vec3 eye, target; // they scribble round the target
  float spread;
};

struct outcome {
  double ticks_per_second, longest_tick, bytes_a_tick;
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

static struct outcome play(struct scene *scene, struct crowd crowd) {
  static struct capture capture;
  static struct chains chains;
  chains = (struct chains){.demands[0].wanted = true};
  // A few must be served in full, with nothing put off.
  test_set(scene, "spray.effort", crowd.people > 4 ? "1" : "100");
  capture_init(&capture, scene);
  struct outcome outcome = {0};
  double seconds = 0;
  for (int tick = 0; tick <= TICKS; tick++) {
    double started = clock_seconds();
    for (int person = 0; tick && person < crowd.people; person++)
      spray(scene, &crowd, person, tick);
    scene_step(scene);
    capture_begin(&capture, (struct moment){0});
    struct snapshot *snapshot = capture_finish(&capture, 60);
    struct bundle *bundle = chains_encode(&chains, snapshot);
    if (tick) {
      seconds += clock_seconds() - started;
      outcome.longest_tick = fmax(outcome.longest_tick, clock_seconds() - started);
      outcome.bytes_a_tick += (double)(bundle->deltas[0]->size - FRAME_HEADER_SIZE) / TICKS;
    }
    shared_release(bundle);
    shared_release(snapshot);
  }
  outcome.ticks_per_second = TICKS / seconds;
  capture_free(&capture);
  chains_free(&chains);
  return outcome;
}

static void spray_the_bunny(void) {
  struct path model = sample_path("models/stanford-bunny.obj");
  test_device();
  double started = clock_seconds();
  struct scene *scene = test_scene(JSON({"objects": {"bunny": {"model": "%s", "size": 1.5}},
            "simulations": {"spray": {"type": "spray", "on": "bunny", "resolution": 1024}}}),
       model.text);
  report("Bunny: import, atlas and survey at 1024²", clock_seconds() - started, "s");
  report("Share of its atlas in use",
         100.0 * scene_find_channel(scene, "spray.paint")->format.selection_count / 1024 / 1024,
         "%");
  struct crowd crowd = {4, 7, {0, 0, 2.5f}, {0, -0.2f, 0}, 0.45f};
  struct outcome four = play(scene, crowd);
  report_at_least("Four people on the bunny at 1024²: spray and encode, in turn",
                  four.ticks_per_second, "ticks/s", 60);
  report("Their stream", four.bytes_a_tick * 60 * 8 / 1e6, "Mbit/s");
  report_at_most("Texture data of an untouched painting",
                 play(scene, (struct crowd){0}).bytes_a_tick, "bytes/tick", 0);
  crowd.people = 100;
  struct outcome hundred = play(scene, crowd);
  report_at_least("A hundred people on it", hundred.ticks_per_second, "ticks/s", 60);
  report("Their longest tick", 1e3 * hundred.longest_tick, "ms");
  scene_free(scene);
}

static void spray_the_yard(void) {
  struct scene *scene = test_embedded_scene("spray");
  struct crowd crowd = {4, 7, {0, 1.6f, 0}, {0, 1.2f, -3}, 1.6f};
  struct outcome four = play(scene, crowd);
  report_at_least("Four people in the scene spray", four.ticks_per_second, "ticks/s", 60);
  report_at_most("Their stream", four.bytes_a_tick * 60 * 8 / 1e6, "Mbit/s", 50);
  crowd.people = 100;
  struct outcome hundred = play(scene, crowd);
  report("A hundred people in it", hundred.ticks_per_second, "ticks/s");
  report("Their stream", hundred.bytes_a_tick * 60 * 8 / 1e6, "Mbit/s");
  scene_free(scene);
}

int main(void) {
  spray_the_yard();
  spray_the_bunny();
}
