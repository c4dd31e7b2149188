#include "protocol/support/random.h"
#include "sim/video/film.h"
#include "sim/video/reader.h"
#include "tests/unit/film_files.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <sys/inotify.h>
#include <sys/resource.h>
#include <unistd.h>

enum { RATE = 60 };

struct player {
  struct film *film;
  struct film_size size;
  int number;
};

static bool try_open(const struct path *path, bool never_waits, struct player *player,
                     struct error *error) {
  *player = (struct player){.number = -1};
  player->film = film_open(path->text, (struct film_options){0, 4096, RATE, never_waits}, NULL,
                           &player->size, error);
  return player->film;
}

static struct player open_film(const struct path *path, bool never_waits) {
  struct player player;
  struct error error;
  assert_ok(try_open(path, never_waits, &player, &error));
  return player;
}

static int number_at(struct player *player, uint64_t tick) {
  const uint8_t *frame = film_take(player->film, tick);
  if (frame)
    player->number = film_frame_number(frame, player->size.columns, player->size.rows);
  return player->number;
}

TEST(frames_appear_on_their_ticks_across_the_loop_and_after_a_reset) {
  static const struct {
    const char *name, *options, *rate;
    uint64_t frames, seconds; // as the rate says
  } cases[] = {
      {"reordered.mp4", "-c:v libx264 -bf 3 -g 12", "30000:1001", 30000, 1001},
      {"milliseconds.webm", "-c:v libvpx -g 12", "30:1", 30, 1},
      {"late_start.ts", "-c:v mpeg2video -bf 2", "25:1", 25, 1},
      {"faster_than_ticks.mov", "-c:v mjpeg", "100:1", 100, 1},
      {"moving.gif", "", "10:1", 10, 1},
  };
  enum { COUNT = 31, MONTH = 30 * 86400 * RATE };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct path plain = numbered_film("plain.y4m", cases[i].rate, COUNT);
    struct path path = converted_film(&plain, cases[i].options, cases[i].name);
    struct player player = open_film(&path, false);
    const uint64_t runs[][2] = {{0, 400}, {0, 20}, {55, 70}, {MONTH + 47, MONTH + 150}};
    for (size_t run = 0; run < COUNT_OF(runs); run++)
      for (uint64_t tick = runs[run][0]; tick < runs[run][1]; tick++) {
        int expected = (int)(tick * cases[i].frames / (RATE * cases[i].seconds) % COUNT);
        require(number_at(&player, tick) == expected, "%s shows frame %d at tick %d, not %d",
                cases[i].name, player.number, (int)tick, expected);
      }
    film_close(player.film);
  }
}

TEST(a_phones_rotation_and_wide_pixels_are_undone) {
  struct path plain = numbered_film("plain.y4m", "30:1", 2);
  struct path coded = converted_film(&plain, "-vf setsar=2 -c:v libx264", "wide.mp4");
  struct bytes file = {0};
  struct error error;
  assert_ok(file_read(coded.text, 1 << 20, &file, &error));
  // The track's matrix, as a phone that is held upright writes it: a quarter turn clockwise.
  static const uint8_t turn[20] = {[5] = 1, [12] = 0xff, [13] = 0xff};
  uint8_t *track = memmem(file.data, file.size, "tkhd", 4);
  require(track, "it has no track");
  memcpy(track + 44, turn, sizeof turn);
  struct path path = scratch_file("turned.mp4", file.data, file.size);
  struct player player = open_film(&path, false);
  assert_near(player.size.aspect, 0.25, 1e-6);
  const uint8_t *frame = film_take(player.film, 2);
  // Frame 1's only stripe was at the upper left, and so is now at the upper right.
  size_t columns = (size_t)player.size.columns, top = (size_t)player.size.rows - 4;
  assert_between(frame[4 * (top * columns + columns - 4)], 240, 255);
  assert_between(frame[4 * (top * columns + 4)], 0, 15);
  assert_between(frame[4 * (4 * columns + columns - 4)], 0, 15);
  film_close(player.film);
  bytes_free(&file);
}

TEST(colours_and_alpha_come_back_as_they_went_in) {
  static const struct {
    const char *name, *options;
    int alpha;
  } cases[] = {
      {"hd.mp4", "-vf scale=16:16:out_color_matrix=bt709,format=yuv420p -colorspace bt709", 255},
      {"clear.webm", "-c:v libvpx-vp9 -pix_fmt yuva420p", 100},
      {"still.tiff", "", 100},
  };
  static const uint8_t color[] = {200, 60, 30, 100};
  struct bytes file = {0};
  bytes_print(&file, "P7\nWIDTH 16\nHEIGHT 16\nDEPTH 4\nMAXVAL 255\nTUPLTYPE RGB_ALPHA\nENDHDR\n");
  for (int i = 0; i < 16 * 16; i++)
    bytes_append(&file, color, sizeof color);
  struct path plain = scratch_file("plain.pam", file.data, file.size);
  bytes_free(&file);
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    struct path path = converted_film(&plain, cases[i].options, cases[i].name);
    struct player player = open_film(&path, false);
    const uint8_t *frame = film_take(player.film, 0);
    for (int k = 0; k < 4; k++)
      assert_near(frame[k], k < 3 ? color[k] : cases[i].alpha, 3);
    assert_null(film_take(player.film, 1000));
    film_close(player.film);
  }
}

static pid_t find_decoder(void) {
  DIR *tasks = opendir("/proc/self/task");
  require(tasks, "there is no /proc");
  long pid = 0;
  for (struct dirent *task; !pid && (task = readdir(tasks));) {
    char path[320], children[32] = "";
    snprintf(path, sizeof path, "/proc/self/task/%s/children", task->d_name);
    FILE *file = fopen(path, "r");
    if (file && fgets(children, sizeof children, file))
      pid = strtol(children, NULL, 10);
    if (file)
      fclose(file);
  }
  closedir(tasks);
  require(pid > 0, "there is no child");
  return (pid_t)pid;
}

TEST(a_stalled_decoder_holds_up_no_served_tick_and_then_catches_up) {
  struct path path = numbered_film("plain.y4m", "60:1", 250);
  struct player player = open_film(&path, true);
  pid_t decoder = find_decoder();
  kill(decoder, SIGSTOP);
  for (uint64_t tick = 0; tick <= 200; tick++)
    assert_between(number_at(&player, tick), 0, 30);
  kill(decoder, SIGCONT);
  for (int tries = 0; number_at(&player, 200) != 200; tries++) {
    require(tries < 30000, "it stays at frame %d", player.number);
    usleep(1000);
  }
  kill(decoder, SIGSTOP);
  film_close(player.film);
}

TEST(the_film_goes_on_in_step_after_its_decoder_has_died) {
  struct path path = numbered_film("plain.y4m", "60:1", 100);
  struct player player = open_film(&path, false);
  kill(find_decoder(), SIGKILL);
  for (uint64_t tick = 0; tick < 250; tick++)
    if (number_at(&player, tick) != (int)tick % 100)
      assert_between(tick, 1, 60);
  film_close(player.film);
}

TEST(damaged_files_play_on_or_are_refused_by_name) {
  struct path plain = numbered_film("plain.y4m", "30:1", 30);
  struct path whole = converted_film(&plain, "-c:v libx264 -g 5 -movflags faststart", "whole.mp4");
  uint64_t seed = 1;
  int played = 0, refused = 0;
  for (int round = 0; round < 6; round++) {
    struct bytes file = {0};
    struct error error;
    assert_ok(file_read(whole.text, 1 << 20, &file, &error));
    for (int i = 0; i < 12; i++)
      file.data[(size_t)random_between(&seed, round % 2 ? 0.6 * (double)file.size : 0,
                                       (double)file.size)] ^= 0xff;
    struct path path =
        scratch_file("damaged.mp4", file.data, round ? file.size - 40 * (size_t)round : 200);
    bytes_free(&file);
    struct player player;
    if (!try_open(&path, false, &player, &error)) {
      assert_non_null(strstr(error.message, "damaged.mp4: "));
      refused++;
      continue;
    }
    for (uint64_t tick = 0; tick < 150; tick++)
      number_at(&player, tick);
    film_close(player.film);
    played++;
  }
  assert_true(played && refused);
}

TEST(a_file_cannot_have_other_files_opened) {
  static const char *const lists[][2] = {
      {"list.mp4", "ffconcat version 1.0\nfile other.y4m\n"},
      {"list.m3u8", "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nother.y4m\n#EXT-X-ENDLIST\n"}};
  struct path other = numbered_film("other.y4m", "30:1", 3);
  int watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
  assert_true(inotify_add_watch(watch, other.text, IN_OPEN) >= 0);
  struct player player;
  struct error error;
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    struct path path = scratch_file(lists[i][0], lists[i][1], strlen(lists[i][1]));
    assert_refused(try_open(&path, false, &player, &error), ERROR_BAD_FILE,
                   "not an image or a video");
  }
  char events[256];
  assert_true(read(watch, events, sizeof events) < 0);
  player = open_film(&other, false);
  assert_true(read(watch, events, sizeof events) > 0);
  struct rlimit descriptors;
  assert_int_equal(prlimit(find_decoder(), RLIMIT_NOFILE, NULL, &descriptors), 0);
  assert_int_equal(descriptors.rlim_max, 0);
  film_close(player.film);
  close(watch);
}

TEST(a_device_is_read_by_its_format_and_options) {
  static const uint8_t frames[] = {10, 10, 20, 20, 30, 30, 40, 40};
  struct path path = scratch_file("device", frames, sizeof frames);
  struct error error;
  struct video_reader *reader =
      video_reader_open((struct video_origin){path.text, -1, "rawvideo",
                                              "video_size=2x2,pixel_format=gray,framerate=5"},
                        &error);
  assert_ok(reader);
  struct video_frame frame = {0};
  uint8_t texels[16];
  assert_true(video_reader_next(reader, &frame) && video_reader_next(reader, &frame));
  assert_near(frame.time, 0.2, 1e-9);
  assert_true(video_reader_convert(reader, &frame, 2, 2, texels));
  assert_near(texels[0], 40, 1);
  assert_near(texels[8], 30, 1);
  assert_false(video_reader_next(reader, &frame));
  video_frame_free(&frame);
  video_reader_close(reader);
}
