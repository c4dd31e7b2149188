// The mesh that a client rebuilds from the small form, beside the one that the GPU made.
#include "protocol/codec/encoder.h"
#include "protocol/support/random.h"
#include "protocol/support/shared.h"
#include "protocol/surface/rebuilder.h"
#include "tests/gpu/volume_file.h"
#include "tests/support/scenes.h"

static struct error error;

struct likeness {
  uint32_t vertex_count;
  double place_miss, normal_miss; // the largest, in steps
  double mean_degrees;
  double times_smaller;
};

static size_t superseded_bytes(const struct manifest *manifest, const struct packet *frame,
                               size_t *small_bytes) {
  struct reader reader = {frame->data + FRAME_HEADER_SIZE, frame->size - FRAME_HEADER_SIZE};
  size_t bytes = 0;
  for (struct section_header header; reader.size; reader_take(&reader, header.packed_size)) {
    section_header_read(&reader, &header);
    const struct channel_format *format = &manifest->channels[header.channel];
    bytes += format->superseded ? header.packed_size : 0;
    *small_bytes += format->internal ? header.packed_size : 0;
  }
  return bytes;
}

static void compare_channel(struct scene *scene, const struct channel_format *format,
                            const void *rebuilt, uint32_t count, struct likeness *likeness) {
  uint32_t true_count;
  vec3 *truth = test_channel(scene, format->name, &true_count), *own = (vec3 *)rebuilt;
  assert_int_equal(count, true_count);
  if (format->type == SAMPLE_INTEGER)
    require(!count || !memcmp(truth, rebuilt, count * sizeof *truth), "the triangles differ");
  bool normals = strstr(format->name, ".normals");
  double *miss = normals ? &likeness->normal_miss : &likeness->place_miss;
  for (uint32_t i = 0; format->type == SAMPLE_REAL && i < count; i++) {
    likeness->vertex_count = count;
    for (int k = 0; k < 3; k++) {
      assert_true(isfinite(own[i][k]));
      *miss = fmax(*miss, fabsf(own[i][k] - truth[i][k]) / format->step);
    }
    if (normals)
      likeness->mean_degrees += glm_deg(glm_vec3_angle(own[i], truth[i])) / (double)count;
  }
  free(truth);
}

// Through a key frame.
static struct likeness compare(struct scene *scene) {
  struct capture *capture = allocate(1, sizeof *capture);
  capture_init(capture, scene);
  struct snapshot *snapshot = test_snapshot(capture, NULL);
  struct encoder encoder = {0};
  struct packet *frame = encode_refresh(&encoder, snapshot, 0);
  struct decoder decoder;
  decoder_init(&decoder, scene->manifest);
  assert_ok(decoder_apply(&decoder, frame->data, frame->size, &error));
  struct rebuilder rebuilder = {0};
  size_t small_bytes = 0, mesh_bytes = superseded_bytes(scene->manifest, frame, &small_bytes);
  struct likeness likeness = {.times_smaller = (double)mesh_bytes / (double)small_bytes};
  for (uint32_t c = 0; c < scene->manifest->channel_count; c++) {
    const void *items;
    uint32_t count;
    if (!scene->manifest->channels[c].superseded)
      continue;
    assert_ok(rebuilder_read(&rebuilder, &decoder, c, &items, &count, &error));
    compare_channel(scene, &scene->manifest->channels[c], items, count, &likeness);
  }
  rebuilder_free(&rebuilder);
  decoder_free(&decoder);
  shared_release(frame);
  encoder_free(&encoder);
  shared_release(snapshot);
  capture_free(capture);
  free(capture);
  return likeness;
}

static struct likeness assert_same(struct scene *scene) {
  struct likeness likeness = compare(scene);
  assert_between(likeness.vertex_count, 50, INFINITY);
  assert_between(likeness.place_miss, 0, 0.5);
  assert_between(likeness.normal_miss, 0, 0.5);
  return likeness;
}

TEST(the_metaballs_scene_is_rebuilt_within_its_steps_from_a_tenth_of_the_bytes) {
  struct scene *scene = test_embedded_scene("metaballs");
  assert_true(rebuilder_suits(scene->manifest));
  test_set(scene, "metaballs.speed", "20");
  for (int look = 0; look < 3; look++) {
    test_touch(scene, JSON({"type": "impulse", "point": [%d, 0, 0]}), look % 2);
    test_steps(scene, 2);
    assert_between(assert_same(scene).times_smaller, 10, INFINITY);
  }
  scene_free(scene);
}

TEST(so_is_each_core_also_at_the_bounds_and_when_the_mesh_keeps_its_last_shape) {
  struct scene *scene = test_scene(
      SURFACE(JSON("resolution": 21, "count": 5, "bounds": [2, 1.3, 1.7], "position": [1, 2, 3], "max_triangles": 3000)));
  static const char *const changes[][2] = {{"s.core", "torus"},       {"s.core", "box"},
                                           {"s.blend", "1e-4"},       {"s.threshold", "0.3"},
                                           {"s.core_radius", "0.01"}, {"s.core_radius", "5"}};
  uint32_t counts[COUNT_OF(changes) + 1] = {assert_same(scene).vertex_count};
  for (size_t i = 0; i < COUNT_OF(changes); i++) {
    test_set(scene, changes[i][0], changes[i][1]);
    counts[i + 1] = assert_same(scene).vertex_count;
  }
  assert_int_equal(counts[6], counts[5]); // the whole box has too many triangles
  scene_free(scene);
}

TEST(noise_has_every_case_and_is_rebuilt_with_the_same_triangles) {
  static float values[14 * 15 * 33];
  uint64_t random = 1;
  for (size_t i = 0; i < COUNT_OF(values); i++)
    values[i] = (float)random_between(&random, -1, 1);
  struct scene *scene =
      test_scene(SURFACE(JSON("source": "%s")), volume_file(values, 14, 15, 33).text);
  assert_false(rebuilder_suits(scene->manifest));
  assert_between(compare(scene).place_miss, 0, 0.501);
  scene_free(scene);
}

static void assert_alike(struct scene *scene, double degrees) {
  struct likeness likeness = compare(scene);
  assert_between(likeness.place_miss, 0, 0.501);
  assert_between(likeness.mean_degrees, 0, degrees);
  assert_between(likeness.times_smaller, 5, INFINITY);
  scene_free(scene);
}

TEST(a_volume_and_a_liquid_look_alike_from_a_fifth_of_the_bytes) {
  static float values[40][40][40];
  for (int z = 0; z < 40; z++)
    for (int y = 0; y < 40; y++)
      for (int x = 0; x < 40; x++)
        values[z][y][x] = hypotf(hypotf((float)x - 19.3f, (float)y - 20.1f) - 12,
                                 (float)z - 19.7f + 0.3f * (float)(x - 20));
  assert_alike(test_scene(
      SURFACE(JSON("source": "%s", "threshold": 6)), volume_file(**values, 40, 40, 40).text), 0.5);
  struct scene *scene = test_scene(
      JSON({"simulations": {"s": {"type": "isosurface", "particles": "water"},
                            "water": {"type": "sph", "dimensions": 3, "count": 3000}}}));
  test_steps(scene, 25);
  assert_alike(scene, 5);
}
