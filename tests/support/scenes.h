// Scenes on the real GPU layer, for tests and benchmarks. Any failure ends the test.
#pragma once

#include "server/show/room/room.h"
#include "sim/engine/capture.h"
#include "tests/support/testing.h"

// JSON without the backslashes: JSON({"a": %d}).
#define JSON(...) #__VA_ARGS__

// FIELDCAST_TEST_DEVICE picks it, as --device would. With no EGL context, the test fails.
const struct gpu_device *test_device(void);

// A scene as a show file gives it, at 60 ticks a second. Its context is current, so with two at
// once, call gpu_enter() to change between them.
struct scene *test_scene(const char *format, ...)
    __attribute__((format(printf, 1, 2), returns_nonnull));

// The same with a seed, for when failure is expected: NULL, with the error.
struct scene *test_scene_try(const char *json, uint64_t seed, struct error *error);

// A scene of the embedded show, at its software size.
struct scene *test_embedded_scene(const char *name) __attribute__((returns_nonnull));

// The rooms of docs/examples/rooms. Ends with NULL.
extern const char *const test_rooms[];

// Those to load scenes in. That is slow under the sanitizers, which therefore get only the two of
// the hardest shapes. The plain build's tests get all.
extern const char *const *const scene_rooms;

// The caller frees it.
struct room test_room(const char *name);

struct scene *test_scene_in(const char *room, const char *format, ...)
    __attribute__((format(printf, 2, 3), returns_nonnull));
struct scene *test_embedded_scene_in(const char *room, const char *name)
    __attribute__((returns_nonnull));

// `settings` are paths and values by turns, as for --set, and end with NULL. So may `room` be.
struct scene *test_embedded_scene_with(const char *room, const char *name,
                                       const char *const *settings)
    __attribute__((returns_nonnull));

// In any room, and for when failure is expected.
struct scene *test_scene_try_in(const struct room_layout *room, const char *json,
                                struct error *error);

void test_touch(struct scene *scene, const char *format, ...) __attribute__((format(printf, 2, 3)));

// Changes a live parameter, as --set would.
void test_set(struct scene *scene, const char *path, const char *value);

// Returns when the GPU has done them.
void test_steps(struct scene *scene, int count);

// These take full names such as "ripples.height". `count`, which may be NULL, gets the number of
// items. The caller frees the result.
void *test_channel(struct scene *scene, const char *name, uint32_t *count)
    __attribute__((returns_nonnull));
void *test_static(struct scene *scene, const char *name, uint32_t *count)
    __attribute__((returns_nonnull));

// The scene as it is now, numbered as the one after `previous`, which may be NULL.
struct snapshot *test_snapshot(struct capture *capture, const struct snapshot *previous)
    __attribute__((returns_nonnull));
