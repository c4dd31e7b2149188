// Each embedded scene's ticks a second with nobody in the room, and with 50 people who walk.
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"
#include "tests/support/walkers.h"

#include <stdio.h>

enum { TICKS = 60, SETTLING = 15, CROWD = 50 };

static const char *const scenes[] = {"ripples",  "spray",    "mirror", "flock",
                                     "aquarium", "ink",      "water",  "metaballs",
                                     "snowfall", "mountain", "meadow", "coral"};

static void walk(struct scene *scene, int tick, void *context) {
  (void)tick;
  walkers_place(scene, *(const int *)context);
}

static double ticks_a_second(struct scene *scene, int count) {
  return time_streaming(scene, (struct playing){TICKS, SETTLING, walk, .context = &count})
      .ticks_a_second;
}

// An argument picks the scenes that it names.
int main(int argc, char **argv) {
  for (size_t i = 0; i < COUNT_OF(scenes); i++) {
    if (argc > 1 && !strstr(argv[1], scenes[i]))
      continue;
    struct scene *scene = test_embedded_scene(scenes[i]);
    char label[128];
    snprintf(label, sizeof label, "%s with nobody: step, read back and encode", scenes[i]);
    report(label, ticks_a_second(scene, 0), "ticks/s");
    snprintf(label, sizeof label, "%s with %d walkers", scenes[i], CROWD);
    report_at_least(label, ticks_a_second(scene, CROWD), "ticks/s", 60);
    scene_free(scene);
  }
}
