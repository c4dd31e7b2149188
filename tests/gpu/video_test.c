// From a picture's texture, through the video encoders or the exact copy, to a client's values.
#include "protocol/support/shared.h"
#include "server/stream/encoding/chains.h"
#include "server/stream/relay/receiver.h"
#include "server/stream/video/encoder_opener.h"
#include "server/stream/video/video_decoder.h"
#include "sim/engine/picture_plan.h"
#include "tests/gpu/picture_testing.h"
#include "tests/unit/film_files.h"

static struct error error;
static struct capture capture;
static struct chains chains;
static struct video_decoder decoder;
static uint64_t held[VIDEO_STREAM_LIMIT];

// Smooth, different in each component, and joined at its ends.
static float color_at(double u, double v, int component, double time) {
  return (float)(0.5 + 0.4 * sin(2 * M_PI * (component + 1) * u + 3 * v + time + component));
}

static void paint(struct scene *scene, double time) {
  struct channel *channel = scene_find_channel(scene, "ink.dye");
  uint32_t rows = channel->format.rows, columns = channel->format.columns;
  float *values = allocate((size_t)rows * columns, sizeof(float[3]));
  for (size_t y = 0, i = 0; y < rows; y++)
    for (size_t x = 0; x < columns; x++)
      for (int k = 0; k < 3; k++)
        values[i++] = color_at(((double)x + 0.5) / columns, ((double)y + 0.5) / rows, k, time);
  glBindTexture(GL_TEXTURE_2D, *channel->texture);
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, (GLsizei)columns, (GLsizei)rows, GL_RGB, GL_FLOAT,
                  values);
  channel->changed = true;
  free(values);
}

static struct scene *start_with(struct scene *scene) {
  capture_init(&capture, scene);
  video_decoder_init(&decoder, scene->manifest);
  memset(&chains, 0, sizeof chains);
  memset(held, 0, sizeof held);
  chains.videos.waits_for_encoders = true;
  return scene;
}

static struct scene *start(const char *shape, int texels) {
  return start_with(test_scene(
      JSON({"simulations": {"ink": {"type": "fluid", %s, "resolution": 16, "dye_resolution": %d}}}),
           shape, texels));
}

static void finish(struct scene *scene) {
  video_decoder_free(&decoder);
  chains_free(&chains);
  capture_free(&capture);
  scene_free(scene);
}

// Decodes all that is new, and returns how many frames that was.
static uint32_t stream_tick(void) {
  capture_begin(&capture, (struct moment){0});
  struct snapshot *snapshot = capture_finish(&capture, 600);
  struct bundle *bundle = chains_encode(&chains, snapshot);
  uint32_t count = 0;
  for (uint32_t i = 0; i < video_stream_count(&snapshot->manifest->video); i++) {
    struct video_backlog backlog;
    video_backlog_find(&backlog, bundle->videos[i], held[i]);
    for (uint32_t k = 0; k < backlog.count; k++, count++) {
      const struct packet *packet = backlog.frames[k]->packet;
      assert_ok(video_decoder_apply(&decoder, packet->data, packet->size, &error));
      held[i] = backlog.frames[k]->serial;
    }
  }
  shared_release(bundle);
  shared_release(snapshot);
  return count;
}

// Of what has been decoded, against what was painted. Gives the share that is there.
static double largest_error(double time, double *share) {
  const struct channel_format *format = &decoder.manifest->channels[0];
  uint32_t rows = format->whole_rows, columns = format->whole_columns;
  float *values = allocate((size_t)rows * columns, sizeof(float[3]));
  video_decoder_read(&decoder, 0, values);
  double largest = 0, there = 0;
  for (size_t y = 0, i = 0; y < rows; y++) {
    for (size_t x = 0; x < columns; x++) {
      for (int k = 0; k < 3; k++, i++) {
        float wanted = color_at(((double)x + 0.5) / columns, ((double)y + 0.5) / rows, k, time);
        there += !isnan(values[i]);
        largest = fmax(largest, fabsf(values[i] - wanted));
      }
    }
  }
  free(values);
  *share = there / 3 / rows / columns;
  return largest;
}

#define ROUND_WALLS "\"wrap\": true"

TEST(each_size_of_each_region_shows_the_picture_of_its_own_tick) {
  struct scene *scene = start(ROUND_WALLS, 1400);
  const struct video_layout *video = &scene->manifest->video;
  assert_int_equal(video->region_count, 4);
  assert_int_equal(video->size_count, 3);
  double share;
  for (uint32_t size = 0; size < video->size_count; size++) {
    capture.demand = (struct picture_demand){0};
    capture.demand.regions[size] = video_all_regions(video);
    for (int tick = 0; tick < 2; tick++) {
      paint(scene, size + 0.5 * tick);
      assert_int_equal(stream_tick(), tick || video->sizes[size].stride == 1 ? 4 : 0);
    }
    // The tick before differs by 0.2.
    assert_between(largest_error(size + 0.5, &share), 0, size == 2 ? 0.1 : 0.05);
    assert_near(share, 1, 0);
  }
  finish(scene);
}

TEST(only_regions_in_demand_are_encoded_and_a_still_picture_ends_in_one_key_frame) {
  struct scene *scene = start(ROUND_WALLS, 256);
  capture.demand.regions[0] = 1 << 2;
  for (int tick = 0; tick < 3; tick++) {
    paint(scene, 0.1 * tick);
    assert_int_equal(stream_tick(), 1);
  }
  uint32_t later = 0;
  for (int tick = 0; tick < 200; tick++)
    later += stream_tick();
  assert_int_equal(later, 1);
  assert_int_equal(decoder.regions[2].header.index, 0);
  double share;
  assert_between(largest_error(0.2, &share), 0, 0.08);
  assert_near(share, 0.25, 1e-9);
  finish(scene);
}

TEST(a_margin_goes_round_the_end_of_a_ring) {
  struct scene *scene = start(ROUND_WALLS, 256);
  capture.demand.regions[0] = 1;
  paint(scene, 0);
  struct snapshot *snapshot = test_snapshot(&capture, NULL);
  const struct video_window *window = &scene->manifest->video.regions[0].windows[0];
  assert_true(window->x < 0 && window->y < 0);
  const uint8_t *luma = snapshot->pictures[0];
  double u = (256 + window->x + 0.5) / 256, v = 0.5 / scene->manifest->channels[0].rows;
  double wanted =
      0.2126 * color_at(u, v, 0, 0) + 0.7152 * color_at(u, v, 1, 0) + 0.0722 * color_at(u, v, 2, 0);
  assert_near(luma[0], 255 * wanted, 0.6);
  shared_release(snapshot);
  finish(scene);
}

static void assert_exact(const struct snapshot *snapshot, double tolerance) {
  const struct channel_format *format = &snapshot->manifest->channels[0];
  const int32_t *samples = snapshot->channels[0]->data;
  for (size_t y = 0, i = 0; y < format->rows; y++)
    for (size_t x = 0; x < format->columns; x++)
      for (int k = 0; k < 3; k++, i++)
        assert_near(
            samples[i] * format->step,
            color_at(((double)x + 0.5) / format->columns, ((double)y + 0.5) / format->rows, k, 0),
            tolerance);
}

TEST(the_longest_sheet_has_a_small_exact_copy_and_on_demand_a_whole_one) {
  struct scene *scene = start("\"size\": [180, 1]", PICTURE_SIDE_LIMIT);
  const struct channel_format *format = &scene->manifest->channels[0];
  assert_int_equal(format->whole_columns, PICTURE_SIDE_LIMIT);
  assert_in_range(channel_capacity(format), EXACT_TEXEL_LIMIT / 2, EXACT_TEXEL_LIMIT);
  uint32_t covered = 0;
  for (uint32_t r = 0; r < scene->manifest->video.region_count; r++) {
    const struct region *region = &scene->manifest->video.regions[r];
    assert_int_equal(region->core.x, covered);
    assert_in_range(region->windows[0].width, 1024, 2048);
    covered += region->core.width;
  }
  assert_int_equal(covered, PICTURE_SIDE_LIMIT);

  paint(scene, 0);
  struct snapshot *small = test_snapshot(&capture, NULL);
  assert_null(small->whole);
  assert_exact(small, format->step / 2 + 2e-3);
  capture.demand.whole = true; // with no change since, and more than fits into one buffer
  struct snapshot *both = test_snapshot(&capture, small);
  require(both->whole, "it has no whole pictures");
  assert_int_equal(both->whole->manifest->channels[0].columns, PICTURE_SIDE_LIMIT);
  assert_exact(both->whole, format->step / 2 + 1e-6);
  shared_release(small);
  shared_release(both);
  finish(scene);
}

TEST(video_carries_the_alpha_of_a_transparent_picture) {
  struct scene *scene = start_with(
      test_scene(JSON({"objects": {"wall": {"shape": "quad"}},
      "simulations": {"m": {"type": "media", "on": "wall", "file": "%s", "resolution": 64}}}),
                       quartered_png("quarters.png", 64, 64).text));
  capture.demand.regions[0] = 1;
  assert_int_equal(stream_tick(), 1);
  static float values[64][64][4];
  video_decoder_read(&decoder, scene->manifest->video.regions[0].channel, &values[0][0][0]);
  for (int k = 0; k < 4; k++) {
    assert_near(values[56][8][k], k == 0 || k == 3, 0.02);
    assert_near(values[8][8][k], k >= 2, 0.02);
  }
  assert_near(values[8][56][3], 0, 0.02);
  finish(scene);
}

TEST(a_record_whose_key_frame_lacks_a_picture_is_refused) {
  struct scene *scene = start(ROUND_WALLS, 64);
  struct snapshot *snapshot = test_snapshot(&capture, NULL);
  struct snapshot *selected =
      selection_apply((struct selection){.omitted_regions = UINT64_MAX}, snapshot, false);
  struct packet *key = encode_refresh(&chains.encoder, selected, 0);
  static struct receiver receiver;
  receiver_init(&receiver, NULL, NULL, NULL);
  const struct bytes *text = &scene->manifest->text;
  assert_ok(
      receiver_take(&receiver, (struct record){RECORD_SCENE, text->data, text->size}, &error));
  assert_refused(
      receiver_take(&receiver, (struct record){RECORD_FRAME, key->data, key->size}, &error),
      ERROR_BAD_FRAME, "lacks a channel");
  receiver_show(&receiver, 0);
  assert_null(receiver.latest);
  receiver_free(&receiver);
  shared_release(key);
  shared_release(selected);
  shared_release(snapshot);
  finish(scene);
}

static int uploads_left;

static int upload_until_broken(AVCodecContext *context, const AVFrame *picture, AVFrame *out) {
  (void)context;
  return uploads_left-- > 0 ? av_frame_ref(out, picture) : AVERROR(EIO);
}

TEST(hardware_that_breaks_down_gives_way_to_software_at_a_key_frame) {
  struct scene *scene = start("\"size\": [1, 1]", 560);
  struct encoder_kind failing = software_encoder;
  failing.name = "stand-in";
  failing.upload = upload_until_broken;
  chains.videos.hardware = &failing;
  capture.demand.regions[0] = 1;
  uploads_left = 2;
  static const uint32_t frames[] = {1, 1, 0, 1, 1}, indices[] = {0, 1, 1, 0, 1};
  for (size_t tick = 0; tick < COUNT_OF(frames); tick++) {
    paint(scene, 0.2 * (double)tick);
    assert_int_equal(stream_tick(), frames[tick]);
    assert_int_equal(decoder.regions[0].header.index, indices[tick]);
  }
  assert_ptr_equal(chains.videos.streams[0].order->encoder.kind, &software_encoder);
  double share;
  assert_between(largest_error(0.8, &share), 0, 0.05);
  finish(scene);
}
