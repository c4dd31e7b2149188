#include "tests/unit/film_files.h"

#include "protocol/support/text.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

struct path numbered_film(const char *name, const char *rate, int frames) {
  enum { AREA = FILM_WIDTH * FILM_HEIGHT, BLACK = 16, WHITE = 235, GREY = 128 };
  struct bytes file = {0};
  bytes_print(&file, "YUV4MPEG2 W%d H%d F%s Ip A1:1 C420mpeg2\n", FILM_WIDTH, FILM_HEIGHT, rate);
  for (int frame = 0; frame < frames; frame++) {
    bytes_print(&file, "FRAME\n");
    uint8_t *planes = bytes_extend(&file, 3 * AREA / 2);
    for (int i = 0; i < AREA; i++)
      planes[i] =
          i < AREA / 2 && frame >> (i % FILM_WIDTH * FILM_BITS / FILM_WIDTH) & 1 ? WHITE : BLACK;
    memset(planes + AREA, GREY, AREA / 2);
  }
  struct path path = scratch_file(name, file.data, file.size);
  bytes_free(&file);
  return path;
}

struct path converted_film(const struct path *from, const char *options, const char *name) {
  struct path path = scratch_path(name);
  char words[512], *rest = NULL;
  char *arguments[64] = {"ffmpeg", "-nostdin", "-v", "error", "-y", "-i", (char *)from->text};
  int count = 7, status = -1;
  text_copy(words, sizeof words, options);
  for (char *word = strtok_r(words, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
    arguments[count++] = word;
  arguments[count] = path.text;
  pid_t child;
  require(!posix_spawnp(&child, "ffmpeg", NULL, NULL, arguments, environ), "there is no ffmpeg");
  waitpid(child, &status, 0);
  require(status == 0, "ffmpeg could not make %s", name);
  return path;
}

int film_frame_number(const uint8_t *texels, int columns, int rows) {
  int number = 0;
  for (int bit = 0; bit < FILM_BITS; bit++) {
    int column = (2 * bit + 1) * columns / (2 * FILM_BITS), row = 3 * rows / 4;
    number |= (texels[4 * ((size_t)row * columns + column)] > 127) << bit;
  }
  return number;
}
