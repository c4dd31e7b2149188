// Cameras, and video files that stand in for them. A picture is kept only until the next comes.
#include "server/sensors/driver.h"

#include "protocol/support/clock.h"
#include "protocol/support/memory.h"
#include "sim/import/image.h"
#include "sim/motion/picture_pair.h"
#include "sim/video/film.h"
#include "sim/video/reader.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define POLL_SECONDS 0.004
#define SILENCE_SECONDS 5.0 // some take three to start
#define FILM_RATE 1000.0    // so that a frame's time is known to a millisecond

struct camera {
  struct sensor_link *link;
  struct sensor_picture picture;
  struct picture_pair pair;
  uint8_t colors[4 * SENSOR_PICTURE_SIDE * SENSOR_PICTURE_SIDE];
};

// `colors` is RGBA, from the lowest row up.
static void show(struct camera *camera, const uint8_t *colors, int columns, int rows, double time) {
  struct sensor_picture *picture = &camera->picture;
  picture->columns = columns;
  picture->rows = rows;
  for (int y = 0; y < rows; y++)
    for (int x = 0; x < columns; x++, colors += 4)
      picture->texels[(rows - 1 - y) * columns + x] =
          (uint8_t)((77 * colors[0] + 150 * colors[1] + 29 * colors[2]) >> 8);
  picture_pair_add(&camera->pair, picture->texels, columns, rows, time);
  sensor_link_show_picture(camera->link, picture, &camera->pair);
  sensor_link_heard(camera->link, SENSOR_WORKING);
}

static void watch_film(struct camera *camera, const char *path) {
  struct film_size size;
  struct error error;
  struct film *film = film_open(
      path, (struct film_options){0, SENSOR_PICTURE_SIDE, FILM_RATE, true}, NULL, &size, &error);
  if (!film)
    sensor_link_fault(camera->link, SENSOR_GARBLED, "%s", error.message);
  for (double start = clock_seconds(); film && !sensor_link_is_stopping(camera->link);) {
    const uint8_t *colors = film_take(film, (uint64_t)((clock_seconds() - start) * FILM_RATE));
    if (colors)
      show(camera, colors, size.columns, size.rows, film_frame_time(film));
    sensor_link_wait(camera->link, -1, 0, POLL_SECONDS);
  }
  film_close(film);
}

static bool show_frame(struct camera *camera, struct video_reader *reader,
                       const struct video_frame *frame) {
  int columns, rows;
  image_size(video_reader_shape(reader, frame).aspect, SENSOR_PICTURE_SIDE, &columns, &rows);
  bool ok = video_reader_convert(reader, frame, columns, rows, camera->colors);
  if (ok)
    show(camera, camera->colors, columns, rows, frame->time);
  return ok;
}

static void watch_device(struct camera *camera, const char *path) {
  struct sensor_link *link = camera->link;
  struct error error;
  struct video_reader *reader = video_reader_open(
      (struct video_origin){path, -1, "video4linux2", "video_size=640x480,framerate=30"}, &error);
  if (!reader)
    sensor_link_fault(link, SENSOR_UNPLUGGED, "%s. Is it a camera, and used by no other program?",
                      error.message);
  struct video_frame frame = {0};
  for (double seen_at = clock_seconds(); reader && !sensor_link_is_stopping(link);) {
    if (video_reader_next(reader, &frame)) {
      seen_at = clock_seconds();
      if (show_frame(camera, reader, &frame))
        continue;
      sensor_link_fault(link, SENSOR_GARBLED, "%s sends pictures in a format that cannot be read",
                        path);
    } else if (video_reader_has_ended(reader)) {
      sensor_link_fault(link, SENSOR_UNPLUGGED, "%s has stopped. Check its cable", path);
    } else if (clock_seconds() - seen_at > SILENCE_SECONDS) {
      sensor_link_fault(link, SENSOR_SILENT, "%s sends no pictures. Try another USB port", path);
    } else {
      sensor_link_wait(link, -1, 0, POLL_SECONDS);
      continue;
    }
    break;
  }
  video_frame_free(&frame);
  video_reader_close(reader);
}

// A name that is no file here, such as a URL, is never opened.
void camera_run(struct sensor_link *link) {
  struct camera *camera = allocate(1, sizeof *camera);
  camera->link = link;
  for (; !sensor_link_is_stopping(link); sensor_link_pause(link)) {
    struct sensor_connection connection = sensor_link_setting(link)->sensor.connection;
    const char *path = connection.device;
    struct stat file;
    camera->pair.has_picture = false;
    if (stat(path, &file) || access(path, R_OK))
      sensor_link_fault(link, SENSOR_UNPLUGGED, "%s: %s. %s", path, strerror(errno),
                        errno == EACCES ? "Add Fieldcast's user to the group video"
                                        : "Check its cable and its name");
    else if (S_ISREG(file.st_mode))
      watch_film(camera, path);
    else if (S_ISCHR(file.st_mode))
      watch_device(camera, path);
    else
      sensor_link_fault(link, SENSOR_UNPLUGGED, "%s is neither a camera nor a video file", path);
  }
  free(camera);
}
