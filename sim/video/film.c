#include "sim/video/film.h"

#include "protocol/support/file.h"
#include "protocol/support/log.h"
#include "protocol/support/memory.h"
#include "protocol/support/text.h"
#include "protocol/support/thread.h"
#include "sim/import/image.h"
#include "sim/video/decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

// Slot 0 keeps the first frame, so that a reset need not wait. The others are a ring.
enum { LEAST_DEPTH = 3, MOST_DEPTH = 10, RING_BYTES = 100000000 };
#define LATE_SECONDS 1.0
#define LONGEST_PAUSE 16.0 // seconds
#define NEVER 0x1p62

struct film {
  char path[PATH_CAPACITY];
  struct film_options options;
  struct film_size size;
  struct film_decoder decoder;
  uint8_t *slots;
  int depth;
  double length, pause; // the thread's own
  pthread_t thread;

  pthread_mutex_t lock; // for all that follows, in which times are in ticks
  pthread_cond_t changed;
  bool opened, first_is_due, was_late;
  struct error failure;
  double wanted;    // by the last take
  double shown;     // the start of the frame that it gave
  double first_end; // of the first frame
  double known;     // all frames before this are in the ring, or have been
  double resume;    // after a failure
  uint64_t written, taken, rewinds;
  double starts[MOST_DEPTH];
};

static size_t slot_size(const struct film *film) {
  return film_frame_size(film->size.columns, film->size.rows);
}

static size_t memory_size(const struct film *film) {
  return slot_size(film) * (size_t)(film->depth + 1);
}

// Gives the first tick that shows the frame, and the first that does not.
static bool fetch(struct film *film, double tick, int slot, double ticks[2], struct error *error) {
  struct film_request request = {tick / film->options.rate, film->length, film->size.columns,
                                 film->size.rows,           slot,         film->depth + 1,
                                 film->options.never_waits};
  struct film_reply reply;
  if ((!film->decoder.running &&
       !film_decoder_start(&film->decoder, &(struct video_shape){0}, error)) ||
      !film_decoder_ask(&film->decoder, &request, &reply, error))
    return false;
  film->length = reply.length;
  ticks[0] = fmin(ceil((reply.from - FILM_INSTANT) * film->options.rate), tick);
  ticks[1] = fmin(ceil((reply.until - FILM_INSTANT) * film->options.rate), NEVER);
  ticks[1] = request.hurried ? ticks[1] : fmax(ticks[1], tick + 1);
  return true;
}

// The memory is sealed, so that the child cannot shrink it under its parent.
static bool begin(struct film *film, double ticks[2], struct error *error) {
  struct video_shape shape;
  int memory = film->decoder.memory = memfd_create("film", MFD_CLOEXEC | MFD_ALLOW_SEALING);
  if (memory >= 0 && !film_decoder_start(&film->decoder, &shape, error))
    return false;
  if (memory >= 0) {
    int side =
        film->options.side ? film->options.side : SMALLER(shape.side, film->options.side_limit);
    film->size = (struct film_size){shape.aspect, .has_alpha = shape.has_alpha != 0};
    image_size(shape.aspect, side, &film->size.columns, &film->size.rows);
    if (!picture_size_fits(film->size.columns, film->size.rows, error))
      return false;
    film->depth = (int)CLAMPED(RING_BYTES / slot_size(film), LEAST_DEPTH, MOST_DEPTH);
  }
  void *slots = MAP_FAILED;
  if (memory >= 0 && !ftruncate(memory, (off_t)memory_size(film)) &&
      !fcntl(memory, F_ADD_SEALS, F_SEAL_SHRINK))
    slots = mmap(NULL, memory_size(film), PROT_READ, MAP_SHARED, memory, 0);
  if (slots == MAP_FAILED)
    return REFUSE(error, ERROR_SYSTEM, "%s: no memory for its frames: %s", film->path,
                  strerror(errno));
  film->slots = slots;
  return fetch(film, 0, 0, ticks, error);
}

// Called, and returns, with the lock held. After a failure the picture stands still for a while,
// for longer if it keeps failing, and the next child starts beyond that.
static void fetch_next(struct film *film) {
  ASSERT_THREAD(THREAD_FILM);
  double tick = fmax(film->known, film->wanted), ticks[2] = {0};
  uint64_t rewinds = film->rewinds, place = film->written % (uint64_t)film->depth;
  pthread_mutex_unlock(&film->lock);
  struct error error;
  bool ok = fetch(film, tick, (int)place + 1, ticks, &error);
  if (!ok)
    film_decoder_stop(&film->decoder);
  pthread_mutex_lock(&film->lock);
  if (!ok && film->pause == 0 && !film->decoder.interrupted)
    log_warning("%s. It will go on from further on", error.message);
  film->pause = ok ? 0 : CLAMPED(2 * film->pause, 0.5, LONGEST_PAUSE);
  if (rewinds != film->rewinds)
    return;
  if (ok) {
    film->starts[place] = ticks[0];
    film->written++;
    film->known = ticks[1];
  } else {
    film->known = film->resume = fmax(tick, film->wanted) + ceil(film->pause * film->options.rate);
  }
}

static void run(void *context) {
  struct film *film = context;
  struct error error;
  double ticks[2] = {0};
  bool ok = begin(film, ticks, &error);
  pthread_mutex_lock(&film->lock);
  if (!ok)
    film->failure = error;
  film->known = film->first_end = ticks[1];
  film->opened = film->first_is_due = true;
  pthread_cond_broadcast(&film->changed);
  while (ok && film->first_end < NEVER && !film->decoder.interrupted) {
    // The slot that was taken last is still being read.
    if (film->written - film->taken + 1 >= (uint64_t)film->depth || film->known >= NEVER ||
        film->wanted < film->resume) {
      pthread_cond_wait(&film->changed, &film->lock);
      continue;
    }
    fetch_next(film);
    pthread_cond_broadcast(&film->changed);
  }
  pthread_mutex_unlock(&film->lock);
  film_decoder_stop(&film->decoder);
}

static bool wait_until_open(struct film *film, struct progress *progress, struct error *error) {
  pthread_mutex_lock(&film->lock);
  while (!film->opened && !progress_cancelled(progress)) {
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until = (struct timespec){until.tv_sec + (until.tv_nsec >= 900000000),
                              (until.tv_nsec + 100000000) % 1000000000};
    pthread_cond_clockwait(&film->changed, &film->lock, CLOCK_MONOTONIC, &until);
  }
  bool opened = film->opened;
  pthread_mutex_unlock(&film->lock);
  if (!opened)
    return REFUSE(error, ERROR_UNAVAILABLE, "%s: loading was cancelled", film->path);
  if (film->failure.code != ERROR_NONE)
    *error = film->failure;
  return film->failure.code == ERROR_NONE;
}

struct film *film_open(const char *path, struct film_options options, struct progress *progress,
                       struct film_size *size, struct error *error) {
  struct film *film = allocate(1, sizeof *film);
  text_copy(film->path, sizeof film->path, path);
  film->options = options;
  film->decoder = (struct film_decoder){film->path, -1, &film->lock};
  pthread_mutex_init(&film->lock, NULL);
  pthread_cond_init(&film->changed, NULL);
  film->thread = thread_start(THREAD_FILM, run, film);
  if (!wait_until_open(film, progress, error)) {
    film_close(film);
    return NULL;
  }
  *size = film->size;
  return film;
}

void film_close(struct film *film) {
  if (!film)
    return;
  pthread_mutex_lock(&film->lock);
  film_decoder_interrupt(&film->decoder);
  pthread_cond_broadcast(&film->changed);
  pthread_mutex_unlock(&film->lock);
  pthread_join(film->thread, NULL);
  if (film->slots)
    munmap(film->slots, memory_size(film));
  if (film->decoder.memory >= 0)
    close(film->decoder.memory);
  pthread_cond_destroy(&film->changed);
  pthread_mutex_destroy(&film->lock);
  free(film);
}

const uint8_t *film_take(struct film *film, uint64_t tick) {
  pthread_mutex_lock(&film->lock);
  if ((double)tick < film->wanted) {
    film->rewinds++;
    film->taken = film->written;
    film->known = film->first_end;
    film->resume = 0;
    film->first_is_due = true;
  }
  film->wanted = (double)tick;
  const uint8_t *frame = film->first_is_due ? film->slots : NULL;
  film->shown = frame ? 0 : film->shown;
  film->first_is_due = false;
  for (uint64_t depth = (uint64_t)film->depth;; pthread_cond_wait(&film->changed, &film->lock)) {
    while (film->taken < film->written && film->starts[film->taken % depth] <= film->wanted) {
      film->shown = film->starts[film->taken % depth];
      frame = film->slots + slot_size(film) * (1 + film->taken++ % depth);
    }
    pthread_cond_broadcast(&film->changed);
    if (film->options.never_waits || film->known > film->wanted)
      break;
  }
  bool late = !film->was_late && film->wanted - film->known > LATE_SECONDS * film->options.rate;
  film->was_late |= late;
  pthread_mutex_unlock(&film->lock);
  if (late)
    log_warning(
        "%s is not decoded as fast as it plays, so frames are left out; save it smaller, or "
        "lower the resolution",
        film->path);
  return frame;
}

double film_frame_time(struct film *film) {
  pthread_mutex_lock(&film->lock);
  double ticks = film->shown;
  pthread_mutex_unlock(&film->lock);
  return ticks / film->options.rate;
}
