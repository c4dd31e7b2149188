#include "server/stream/recording/replay.h"

#include "protocol/events/event.h"
#include "protocol/support/clock.h"
#include "protocol/support/log.h"
#include "protocol/support/thread.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

// While it stands still it repeats its frame, so that pages know that it is there.
#define HOLD_SECONDS 0.1
// A scene's first frames were made before its video encoders had opened.
enum { FRAMES_BEFORE_VIDEO_LIMIT = 60 };

static void go_to_chapter(struct replay *replay, size_t index) {
  const struct recording *recording = &replay->recording;
  bool exists = index < recording->chapter_count;
  replay->offset = exists ? recording->chapters[index].offset : recording->end;
  replay->position = exists ? recording->chapters[index].time : recording->seconds;
  replay->recorded_time = INFINITY;
  if (exists)
    receiver_forget_video(&replay->receiver);
}

static void skip_damage(struct replay *replay, uint64_t offset, const struct error *error) {
  if (!replay->damage_reported)
    log_warning("%s: %s; skipping to the next key frame", replay->recording.path, error->message);
  replay->damage_reported = true;
  size_t next = 0;
  while (next < replay->recording.chapter_count &&
         replay->recording.chapters[next].offset <= offset)
    next++;
  go_to_chapter(replay, next);
}

// Returns the seconds from the frame before, or 0 at the end.
static double decode_next_frame(struct replay *replay) {
  ASSERT_THREAD(THREAD_REPLAY);
  while (replay->offset < replay->recording.end && !replay->stopping) {
    struct record record;
    struct error error;
    uint64_t offset = replay->offset;
    if (!recording_read(&replay->recording, &replay->offset, &replay->buffer, &record, &error) ||
        !receiver_take(&replay->receiver, record, &error)) {
      skip_damage(replay, offset, &error);
    } else if (record.kind == RECORD_FRAME) {
      double time = replay->receiver.decoder.header.moment.time;
      double interval = recording_interval(replay->recorded_time, time);
      replay->recorded_time = time;
      replay->position = replay->position + interval;
      return interval;
    }
  }
  return 0;
}

static void decode_up_to(struct replay *replay, size_t chapter, double position) {
  go_to_chapter(replay, chapter);
  while (decode_next_frame(replay) > 0 && replay->position < position)
    continue;
  for (int i = 0; i < FRAMES_BEFORE_VIDEO_LIMIT && !receiver_has_video(&replay->receiver, false);
       i++)
    decode_next_frame(replay);
}

static void seek(struct replay *replay, double position) {
  ASSERT_THREAD(THREAD_REPLAY);
  assert(position >= 0);
  size_t chapter = 0;
  while (chapter + 1 < replay->recording.chapter_count &&
         replay->recording.chapters[chapter + 1].time <= position)
    chapter++;
  decode_up_to(replay, chapter, position);
  // The large sizes' key frames may lie in the chapter before.
  if (chapter && receiver_has_video(&replay->receiver, false) &&
      !receiver_has_video(&replay->receiver, true))
    decode_up_to(replay, chapter - 1, position);
  replay->at_end = false;
}

// Returns how long after the last frame to show the one that is now decoded.
static double advance(struct replay *replay) {
  double wanted = atomic_exchange(&replay->wanted_position, -1);
  if (wanted < 0 && (replay->paused || replay->at_end))
    return HOLD_SECONDS;
  double interval = wanted < 0 ? decode_next_frame(replay) : 0;
  if (interval > 0)
    return interval;
  if (wanted >= 0 || replay->loops)
    seek(replay, fmax(wanted, 0));
  else
    replay->at_end = true;
  return recording_interval(0, 0);
}

static void play_until_stopped(void *context) {
  struct replay *replay = context;
  for (replay->due = clock_seconds(); !replay->stopping;) {
    double interval = advance(replay);
    replay->due = fmax(replay->due + interval, clock_seconds() - 0.05);
    replay->receiver.time_shift = replay->due - replay->receiver.decoder.header.moment.time;
    struct timespec due = clock_timespec(replay->due);
    clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
    receiver_show(&replay->receiver, replay->due);
  }
}

static bool on_seek(struct replay *replay, const struct event *event, struct error *error) {
  if (event->time.value > replay->recording.seconds)
    return REFUSE(error, ERROR_BAD_VALUE, "seek needs a \"time\" from 0 to %.3f seconds",
                  replay->recording.seconds);
  replay->wanted_position = event->time.value;
  return true;
}

static bool hold_or_play(struct replay *replay, const struct event *event, struct error *error) {
  (void)error;
  replay->paused = event->type == EVENT_PAUSE;
  return true;
}

// Beside its own events, it has a meaning for three of the director's.
static bool apply(struct source *source, const struct event *event, struct error *error) {
  ASSERT_THREAD(THREAD_LOOP);
  static bool (*const handlers[EVENT_TYPE_COUNT])(struct replay *, const struct event *,
                                                  struct error *) = {
      [EVENT_PAUSE] = hold_or_play,
      [EVENT_RESUME] = hold_or_play,
      [EVENT_RESET] = on_seek, // with no time, to 0
      REPLAY_EVENTS(EVENT_HANDLER)};
  return handlers[event->type]
             ? handlers[event->type]((struct replay *)source, event, error)
             : REFUSE(error, ERROR_UNSUPPORTED,
                      "this is a recording, which takes only pause, resume, reset and seek");
}

static void leave(struct source *source, uint32_t sender) {
  (void)source, (void)sender;
}

static cJSON *state(struct source *source) {
  struct replay *replay = (struct replay *)source;
  cJSON *json = receiver_state(&replay->receiver);
  cJSON_ReplaceItemInObjectCaseSensitive(json, "paused",
                                         cJSON_CreateBool(replay->paused || replay->at_end));
  cJSON_AddNumberToObject(json, "position", replay->position);
  cJSON_AddNumberToObject(json, "duration", replay->recording.seconds);
  return json;
}

bool replay_start(struct replay *replay, const char *path, double from, bool loops,
                  struct feed *feed, struct error *error) {
  *replay = (struct replay){{apply, leave, state}, .loops = loops, .wanted_position = from};
  int file = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (file < 0)
    return REFUSE(error, ERROR_NOT_FOUND, "%s: cannot open it: %s", path, strerror(errno));
  struct recording *recording = &replay->recording;
  if (!recording_open(recording, file, path, error) ||
      !(recording->frame_count ||
        REFUSE(error, ERROR_BAD_FILE, "%s: it ends before its first whole frame", path)) ||
      !(from <= recording->seconds ||
        REFUSE(error, ERROR_BAD_VALUE, "--from: %s is only %.1f seconds long", path,
               recording->seconds))) {
    recording_close(recording);
    return false;
  }
  log_info("%s: %.1f seconds%s", path, recording->seconds,
           recording->end < recording->size ? ", up to where it was cut off" : "");
  receiver_init(&replay->receiver, feed, recording_fetch, recording);
  replay->thread = thread_start(THREAD_REPLAY, play_until_stopped, replay);
  return true;
}

void replay_stop(struct replay *replay) {
  replay->stopping = true;
  pthread_join(replay->thread, NULL);
  receiver_free(&replay->receiver);
  recording_close(&replay->recording);
  bytes_free(&replay->buffer);
}
