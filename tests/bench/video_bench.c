// One wall of ink as video, beside ffmpeg on the same frames and settings.
#include "protocol/support/shared.h"
#include "server/stream/video/encoder_kinds.h"
#include "server/stream/video/video_decoder.h"
#include "tests/bench/figures.h"
#include "tests/bench/timing.h"

#include <spawn.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
  WIDTH = 1920,
  HEIGHT = 1200,
  SETTLING_TICKS = 60,
  FRAMES = 120,
  JUDGED_EVERY = 20,
  ROUNDS = 3
};
// Ink first spreads in long steps, to fill the wall in little time.
#define SETTLING_RATE 12

static struct error error;
static struct capture capture;

static double processor_seconds(int who) {
  struct rusage used;
  getrusage(who, &used);
  return (double)(used.ru_utime.tv_sec + used.ru_stime.tv_sec) +
         1e-6 * (double)(used.ru_utime.tv_usec + used.ru_stime.tv_usec);
}

// Returns its processor time.
static double run(const char *format, ...) __attribute__((format(printf, 1, 2)));
static double run(const char *format, ...) {
  char command[4096];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(command, sizeof command, format, arguments);
  va_end(arguments);
  double before = processor_seconds(RUSAGE_CHILDREN);
  pid_t child;
  int status = 1;
  fflush(stdout);
  require(!posix_spawnp(&child, "sh", NULL, NULL, (char *[]){"sh", "-c", command, NULL}, environ) &&
              waitpid(child, &status, 0) == child && !status,
          "this failed: %s", command);
  return processor_seconds(RUSAGE_CHILDREN) - before;
}

// The embedded scene's ink, as dense as it is there.
static struct scene *wall_of_ink(void) {
  struct scene *scene = test_scene(
      JSON({"simulations": {"ink": {
      "type": "fluid", "size": [4, 2.5], "resolution": 256, "dye_resolution": %d, "cycles": 2,
      "viscosity": 0.0004, "vorticity": 0.25, "drag": 0.1, "fade": 0.035, "touch_radius": 0.075,
      "emitters": 4, "emitter_speed": 0.38}}}),
            WIDTH);
  assert_int_equal(scene->manifest->channels[0].whole_rows, HEIGHT);
  scene->setup.rate = SETTLING_RATE;
  test_steps(scene, SETTLING_TICKS);
  scene->setup.rate = 60;
  return scene;
}

struct footage {
  struct snapshot *snapshots[FRAMES];
  float *dyes[FRAMES / JUDGED_EVERY];
  struct video_frame *frames[FRAMES];
};

static void film(struct scene *scene, struct footage *footage) {
  capture_init(&capture, scene);
  capture.demand.regions[0] = 1;
  for (int i = 0; i < FRAMES; i++) {
    double phase = i / 30.0;
    test_touch(scene,
               JSON({"type": "drag", "id": 1, "point": [%f, %f, 0], "velocity": [%f, %f, 0]}),
                     cos(phase), 0.5 * sin(phase), -2 * sin(phase), cos(phase));
    test_steps(scene, 1);
    footage->snapshots[i] = test_snapshot(&capture, i ? footage->snapshots[i - 1] : NULL);
    if (i % JUDGED_EVERY == JUDGED_EVERY - 1)
      footage->dyes[i / JUDGED_EVERY] = test_channel(scene, "ink.dye", NULL);
  }
  capture_free(&capture);
}

// Returns the processor time.
static double encode(struct footage *footage) {
  static struct videos videos;
  videos = (struct videos){.waits_for_encoders = true, .hardware = &software_encoder};
  double started = processor_seconds(RUSAGE_SELF);
  for (int i = 0; i < FRAMES; i++) {
    struct video_frame *latest[VIDEO_STREAM_LIMIT];
    assert_int_equal(videos_begin(&videos, footage->snapshots[i]), 1);
    videos_encode(&videos, 0);
    videos_finish(&videos, latest);
    shared_release(footage->frames[i]);
    footage->frames[i] = latest[0];
  }
  videos_free(&videos);
  return processor_seconds(RUSAGE_SELF) - started;
}

// The worst of the frames that are judged, in red, green and blue against the simulation's own dye.
static double worst_decibels(const struct footage *footage) {
  static struct video_decoder decoder;
  video_decoder_init(&decoder, footage->snapshots[0]->manifest);
  size_t count = (size_t)3 * WIDTH * HEIGHT;
  float *values = allocate(count, sizeof *values);
  double worst = INFINITY;
  for (int i = 0; i < FRAMES; i++) {
    const struct packet *packet = footage->frames[i]->packet;
    assert_ok(video_decoder_apply(&decoder, packet->data, packet->size, &error));
    if (i % JUDGED_EVERY != JUDGED_EVERY - 1)
      continue;
    video_decoder_read(&decoder, 0, values);
    double squares = 0;
    for (size_t k = 0; k < count; k++)
      squares += pow(values[k] - footage->dyes[i / JUDGED_EVERY][k], 2);
    worst = fmin(worst, -10 * log10(squares / (double)count));
  }
  free(values);
  video_decoder_free(&decoder);
  return worst;
}

// Its start, and its reading of the frames, are not counted against it.
static double time_ffmpeg(const struct video_settings *settings, const char *in, const char *out) {
  char input[2 * PATH_CAPACITY];
  snprintf(input, sizeof input,
           "ffmpeg -v error -y -f rawvideo -pix_fmt nv12 -s %dx%d -r 60 -color_range pc -i '%s'",
           settings->width, settings->height, in);
  return run("%s -c:v libx264 -threads %d -preset ultrafast -tune zerolatency -x264-params %s -g "
             "%d "
             "-crf %d -maxrate %ld -bufsize %ld -f h264 '%s'",
             input, settings->threads, X264_PARAMETERS, FRAMES, settings->quality,
             (long)settings->most_bits, (long)(BURST_SECONDS * (double)settings->most_bits), out) -
         run("%s -c:v copy -f null -", input);
}

int main(void) {
  static struct footage footage;
  struct scene *scene = wall_of_ink();
  film(scene, &footage);
  struct video_settings settings = video_settings_for(scene->manifest, 0, 0);
  struct bytes file = {0};
  for (int i = 0; i < FRAMES; i++)
    bytes_append(&file, footage.snapshots[i]->pictures[0],
                 (size_t)settings.width * settings.height * 3 / 2);
  struct path planes = scratch_file("planes", file.data, file.size),
              peer = scratch_path("peer.h264");

  double ours = INFINITY, theirs = INFINITY;
  for (int round = 0; round < ROUNDS; round++) {
    ours = fmin(ours, encode(&footage));
    theirs = fmin(theirs, time_ffmpeg(&settings, planes.text, peer.text));
  }
  file.size = 0;
  for (int i = 0; i < FRAMES; i++) {
    bytes_append_number(&file, footage.frames[i]->packet->size, 4);
    bytes_append(&file, footage.frames[i]->packet->data, footage.frames[i]->packet->size);
  }
  double bytes = (double)file.size - 4 * FRAMES;
  struct stat peer_file;
  require(!stat(peer.text, &peer_file), "ffmpeg wrote nothing");
  report_at_most("A 1920 × 1200 wall of ink", 8e-6 * bytes * 60 / FRAMES, "Mbit/s", 25);
  report_at_least("Its worst PSNR against the unquantised dye", worst_decibels(&footage), "dB", 40);
  report_at_most("Its bytes over ffmpeg's", bytes / (double)peer_file.st_size, "×", 1.3);
  report("Processor time to encode a frame", 1e3 * ours / FRAMES, "ms");
  report_at_most("That over ffmpeg's", ours / theirs, "×", 1.3);
  run("node '%s' '%s' %d %d", source_path("tests/bench/video_decoding.mjs").text,
      scratch_file("frames", file.data, file.size).text, settings.width, settings.height);
  bytes_free(&file);
}
