// The program's threads, and checks that a function runs on the one that it was written for.
#pragma once

#include <assert.h>
#include <pthread.h>

// Constant, and the name that debuggers and `top` show.
#define THREAD_KINDS(X)                                                               \
  X(THREAD_OTHER, "")         /* a library's, or libuv's pool */                      \
  X(THREAD_LOOP, "fieldcast") /* the main thread: connections, devices and the hub */ \
  X(THREAD_TICK, "tick")                                                              \
  X(THREAD_LOAD, "load")                                                              \
  X(THREAD_QUALITY, "quality")                                                        \
  X(THREAD_ENCODE, "encode")                                                          \
  X(THREAD_WORKER, "worker")                                                          \
  X(THREAD_VIDEO, "video") /* opens and closes video encoders */                      \
  X(THREAD_FILM, "film")                                                              \
  X(THREAD_SENSOR, "sensor")                                                          \
  X(THREAD_RELAY, "relay")                                                            \
  X(THREAD_REPLAY, "replay")                                                          \
  X(THREAD_NATS, "nats")                                                              \
  X(THREAD_MDNS, "mdns")                                                              \
  X(THREAD_PJLINK, "pjlink") /* one for each projector */                             \
  X(THREAD_SAVE, "save")

enum thread_kind {
#define X(constant, name) constant,
  THREAD_KINDS(X)
#undef X
};

// Ends the program if no thread can be made.
pthread_t thread_start(enum thread_kind kind, void (*run)(void *context), void *context);

enum thread_kind thread_current(void);

// For what costs too much, or is too strict, for a show with nobody there: test builds only.
#ifdef FIELDCAST_CHECKS
#define TEST_ASSERT(condition) assert(condition)
#else
#define TEST_ASSERT(condition) ((void)sizeof(condition))
#endif

#define ASSERT_THREAD(kind) TEST_ASSERT(thread_current() == (kind))
