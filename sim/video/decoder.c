#include "sim/video/decoder.h"

#include "protocol/support/clock.h"
#include "protocol/support/text.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

// For opening the file, and then for each frame.
static const struct import_budget budget = {.seconds = 20, .memory = 6000000000};

__attribute__((constructor)) static void divert_child(int count, char **arguments) {
  const char *path = child_enter(FILM_CHILD_NAME, count, arguments);
  if (!path)
    return;
  film_child_run(path);
  _exit(0);
}

static bool spawn(struct film_decoder *decoder, struct error *error) {
  int ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends))
    return REFUSE(error, ERROR_SYSTEM, "%s: cannot start its reader: %s", decoder->path,
                  strerror(errno));
  decoder->child = (struct child){.path = decoder->path,
                                  .budget = budget,
                                  .activity = "decoding",
                                  .deadline = clock_seconds() + budget.seconds,
                                  .pipe = ends[0]};
  bool started = child_spawn(&decoder->child, FILM_CHILD_NAME, ends[1], decoder->memory, error);
  close(ends[1]);
  pthread_mutex_lock(decoder->lock);
  decoder->running = true;
  if (decoder->interrupted)
    film_decoder_interrupt(decoder);
  pthread_mutex_unlock(decoder->lock);
  return started;
}

// The child has read a stranger's file, so nothing that it says is taken on trust.
bool film_decoder_start(struct film_decoder *decoder, struct video_shape *shape,
                        struct error *error) {
  struct film_greeting greeting;
  if (!spawn(decoder, error) || !child_read(&decoder->child, &greeting, sizeof greeting, error))
    return false;
  *shape = greeting.shape;
  enum error_code code = greeting.error.code;
  if (code != ERROR_NONE) {
    greeting.error.message[sizeof greeting.error.message - 1] = 0;
    text_make_printable(greeting.error.message);
    return REFUSE(error, (unsigned)code <= ERROR_UNAVAILABLE ? code : ERROR_BAD_FILE, "%s",
                  greeting.error.message);
  }
  return (shape->side > 0 && shape->aspect > 1e-6 && shape->aspect < 1e6) ||
         REFUSE(error, ERROR_BAD_FILE, "%s: it is damaged: its frames have no size", decoder->path);
}

bool film_decoder_ask(struct film_decoder *decoder, const struct film_request *request,
                      struct film_reply *reply, struct error *error) {
  decoder->child.deadline = clock_seconds() + budget.seconds;
  send(decoder->child.pipe, request, sizeof *request, MSG_NOSIGNAL | MSG_DONTWAIT);
  if (!child_read(&decoder->child, reply, sizeof *reply, error))
    return false;
  return (reply->from >= 0 && reply->until >= 0 && reply->length >= 0) ||
         REFUSE(error, ERROR_BAD_FILE, "%s: it is damaged: a frame has no time", decoder->path);
}

void film_decoder_stop(struct film_decoder *decoder) {
  pthread_mutex_lock(decoder->lock);
  bool was_running = decoder->running;
  decoder->running = false;
  pthread_mutex_unlock(decoder->lock);
  if (was_running)
    child_stop(&decoder->child);
}

void film_decoder_interrupt(struct film_decoder *decoder) {
  decoder->interrupted = true;
  if (decoder->running)
    shutdown(decoder->child.pipe, SHUT_RDWR);
}
