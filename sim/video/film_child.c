// Decodes one file, and answers each request with the frame that shows at its time.
#include "protocol/support/clock.h"
#include "sim/import/child.h"
#include "sim/video/film_private.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/socket.h>

#define HURRY_SECONDS 0.1
#define SKIP_SECONDS 0.3
enum { NICENESS = 5 };

struct playhead {
  struct video_reader *reader;
  struct video_frame now, next;
  bool has_next, is_still;
  double length; // 0 until the end has been seen
};

static bool begin(struct playhead *head) {
  if (!video_reader_next(head->reader, &head->now))
    return false;
  head->has_next = video_reader_next(head->reader, &head->next);
  return true;
}

static bool begin_again(struct playhead *head) {
  struct error ignored;
  return video_reader_rewind(head->reader, &ignored) && begin(head);
}

static double end_of_now(const struct playhead *head) {
  return head->has_next ? head->next.time : head->now.time + head->now.duration;
}

// Goes towards a time within one loop, until the deadline.
static bool advance(struct playhead *head, double time, double deadline) {
  if (time < head->now.time && !begin_again(head))
    return false;
  if (head->has_next && time > head->next.time + SKIP_SECONDS &&
      video_reader_skip(head->reader, time) && (!begin(head) || head->now.time > time) &&
      !begin_again(head))
    return false;
  while (head->has_next && head->next.time <= time) {
    struct video_frame passed = head->now;
    head->now = head->next;
    head->next = passed;
    head->has_next = video_reader_next(head->reader, &head->next);
    if (clock_seconds() > deadline)
      break;
  }
  if (!head->has_next && head->length == 0)
    head->length = end_of_now(head);
  return true;
}

static bool answer(struct playhead *head, const struct film_request *request,
                   struct film_reply *reply) {
  double time = request->time + FILM_INSTANT, start = 0;
  double deadline = request->hurried ? clock_seconds() + HURRY_SECONDS : INFINITY;
  head->length = head->length > 0 ? head->length : request->length;
  // The first pass may find that the film is shorter than this.
  for (bool settled = head->is_still; !settled;) {
    settled = head->length > 0;
    start = settled ? floor(time / head->length) * head->length : 0;
    if (!advance(head, fmax(time - start, 0), deadline))
      return false;
    settled |= head->length == 0 || time < head->length;
  }
  double end = head->is_still ? INFINITY : head->has_next ? head->next.time : head->length;
  *reply = (struct film_reply){start + head->now.time, start + end, head->length};
  return true;
}

static bool open_film(const char *path, struct playhead *head, struct error *error) {
  int file = open(path, O_RDONLY | O_NONBLOCK);
  if (file < 0)
    return REFUSE(error, ERROR_NOT_FOUND, "cannot read %s: %s", path, strerror(errno));
  // Whatever the file may talk a library into, it can now open no other file and no socket.
  setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, 0});
  head->reader = video_reader_open((struct video_origin){path, file}, error);
  if (!head->reader)
    return false;
  if (!begin(head))
    return REFUSE(error, ERROR_BAD_FILE, "%s: it is damaged: none of its frames can be decoded",
                  path);
  head->is_still = !head->has_next;
  return true;
}

void film_child_run(const char *path) {
  setpriority(PRIO_PROCESS, 0, NICENESS); // the ticks come first
  struct playhead head = {0};
  struct film_greeting greeting = {0};
  bool ok = open_film(path, &head, &greeting.error);
  if (ok)
    greeting.shape = video_reader_shape(head.reader, &head.now);
  send(CHILD_OUTPUT, &greeting, sizeof greeting, MSG_NOSIGNAL);

  uint8_t *slots = NULL;
  struct film_request request;
  struct film_reply reply;
  while (ok && recv(CHILD_OUTPUT, &request, sizeof request, MSG_WAITALL) == sizeof request) {
    size_t size = film_frame_size(request.columns, request.rows);
    if (!slots)
      slots = mmap(NULL, size * (size_t)request.slot_count, PROT_READ | PROT_WRITE, MAP_SHARED,
                   CHILD_SHARED, 0);
    ok = slots != MAP_FAILED && answer(&head, &request, &reply) &&
         video_reader_convert(head.reader, &head.now, request.columns, request.rows,
                              slots + size * (size_t)request.slot) &&
         send(CHILD_OUTPUT, &reply, sizeof reply, MSG_NOSIGNAL) == sizeof reply;
  }
}
