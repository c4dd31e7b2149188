#include "tests/support/scenes.h"

#include "server/show/room/room_reader.h"
#include "server/show/scene_reader.h"

#include <stdio.h>

#define FORMAT_ARGUMENTS(text, format)              \
  char text[16384];                                 \
  va_list arguments;                                \
  va_start(arguments, format);                      \
  vsnprintf(text, sizeof(text), format, arguments); \
  va_end(arguments)

const struct gpu_device *test_device(void) {
  static struct gpu_device device;
  struct error error;
  if (!device.renderer[0]) {
    setenv("FIELDCAST_GL_DEBUG", "1", false);
    assert_ok(gpu_device_open(&device, getenv("FIELDCAST_TEST_DEVICE"), &error));
  }
  return &device;
}

static struct scene *load(const struct scene_spec *spec, const struct room_layout *room,
                          uint64_t seed, struct error *error) {
  return scene_load(
      spec,
      &(struct scene_setup){
          .device = test_device(), .seed = seed, .rate = 60, .epoch = 1, .room = *room},
      error);
}

static struct scene *read_and_load(const char *json, const struct room_layout *room, uint64_t seed,
                                   struct error *error) {
  struct json_document document;
  if (!json_parse(&document, "scene.json", json, strlen(json), error))
    return NULL;
  struct show_scene read;
  struct scene *scene = scene_read(&read, "test", &document, document.root, room, false, error)
                            ? load(&read.spec, room, seed, error)
                            : NULL;
  show_scene_free(&read);
  json_free(&document);
  return scene;
}

struct scene *test_scene(const char *format, ...) {
  FORMAT_ARGUMENTS(json, format);
  struct error error;
  struct scene *scene = test_scene_try(json, 1, &error);
  assert_ok(scene);
  return scene;
}

struct scene *test_scene_try_in(const struct room_layout *room, const char *json,
                                struct error *error) {
  return read_and_load(json, room, 1, error);
}

struct scene *test_scene_try(const char *json, uint64_t seed, struct error *error) {
  return read_and_load(json, room_layout_default(), seed, error);
}

const char *const test_rooms[] = {"small", "hall",     "corridor", "l_shape",
                                  "floor", "cylinder", "dome",     NULL};

#ifdef __SANITIZE_ADDRESS__
const char *const *const scene_rooms = (const char *const[]){"l_shape", "dome", NULL};
#else
const char *const *const scene_rooms = test_rooms;
#endif

static void find_room(const char *name, char path[PATH_CAPACITY]) {
  snprintf(path, PATH_CAPACITY, SOURCE_FOLDER "/docs/examples/rooms/%s.json", name);
}

struct room test_room(const char *name) {
  struct error error;
  struct room room;
  char path[PATH_CAPACITY];
  find_room(name, path);
  assert_ok(room_load(&room, path, &error));
  return room;
}

struct scene *test_scene_in(const char *room_name, const char *format, ...) {
  FORMAT_ARGUMENTS(json, format);
  struct error error;
  struct room room = test_room(room_name);
  struct scene *scene = read_and_load(json, &room.layout, 1, &error);
  room_free(&room);
  assert_ok(scene);
  return scene;
}

struct scene *test_embedded_scene_with(const char *room_name, const char *name,
                                       const char *const *settings) {
  struct error error;
  struct show show;
  int index;
  char path[PATH_CAPACITY];
  if (room_name)
    find_room(room_name, path);
  assert_ok(show_load(&show, NULL, room_name ? path : NULL, true, &error) &&
            show_find_scene(&show, name, &index, &error));
  for (; *settings; settings += 2)
    assert_ok(scene_spec_set_text(&show.scenes[index].spec, settings[0], settings[1], &error));
  struct scene *scene = load(&show.scenes[index].spec, &show.room.layout, 1, &error);
  show_free(&show);
  assert_ok(scene);
  return scene;
}

struct scene *test_embedded_scene_in(const char *room_name, const char *name) {
  return test_embedded_scene_with(room_name, name, (const char *[]){NULL});
}

struct scene *test_embedded_scene(const char *name) {
  return test_embedded_scene_in(NULL, name);
}

void test_touch(struct scene *scene, const char *format, ...) {
  FORMAT_ARGUMENTS(json, format);
  struct error error;
  struct json_document document;
  struct event event;
  assert_ok(json_parse(&document, NULL, json, strlen(json), &error) &&
            event_parse(document.root, ROLE_GUEST, &event, &error));
  scene_touch(scene, &event);
  json_free(&document);
}

void test_set(struct scene *scene, const char *path, const char *value) {
  struct error error;
  struct scene_spec spec;
  scene_spec_copy(&spec, &scene->spec);
  assert_ok(scene_spec_set_text(&spec, path, value, &error));
  scene_retune(scene, &spec);
  scene_spec_free(&spec);
}

void test_steps(struct scene *scene, int count) {
  struct error error;
  for (int i = 0; i < count; i++)
    scene_step(scene);
  gpu_wait(&scene->gpu);
  assert_ok(gpu_check(&scene->gpu, &error));
}

void *test_channel(struct scene *scene, const char *name, uint32_t *count) {
  const struct channel *channel = scene_find_channel(scene, name);
  require(channel, "there is no channel %s", name);
  void *values = channel_read(channel);
  if (count)
    *count = channel->count;
  return values;
}

void *test_static(struct scene *scene, const char *name, uint32_t *count) {
  struct error error;
  struct array_layout layout;
  struct bytes data = {0};
  const struct manifest *manifest = scene->manifest;
  assert_ok(assets_read_array(&manifest->assets,
                              json_get(json_get(manifest->message, "statics"), name), &layout,
                              &data, &error));
  if (count)
    *count = layout.shape[0];
  require(data.data, "%s is empty", name);
  return data.data;
}

struct snapshot *test_snapshot(struct capture *capture, const struct snapshot *previous) {
  capture_begin(capture, (struct moment){.tick = capture->scene->age, .brightness = 1});
  struct snapshot *snapshot = capture_finish(capture, 600);
  require(snapshot, "the read-back did not finish");
  snapshot_follow(snapshot, previous);
  return snapshot;
}
