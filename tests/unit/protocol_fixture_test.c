// The bytes of protocol 1, which every later decoder must still read. The client's tests read them
// too.
#include "protocol/codec/decoder.h"
#include "protocol/support/shared.h"
#include "tests/support/testing.h"

static struct bytes from_hex(const cJSON *text) {
  struct bytes bytes = {0};
  for (const char *at = text->valuestring; *at; at += 2)
    bytes_append_number(&bytes, strtoul((char[]){at[0], at[1], 0}, NULL, 16), 1);
  return bytes;
}

static void assert_samples(const struct decoder *decoder, const cJSON *expected) {
  const cJSON *samples = expected->child;
  for (uint32_t c = 0; c < decoder->manifest->channel_count; c++, samples = samples->next) {
    const struct channel_format *format = &decoder->manifest->channels[c];
    const struct decoded_channel *channel = &decoder->channels[c];
    assert_int_equal(channel->count * format->components, cJSON_GetArraySize(samples));
    size_t i = 0;
    for (const cJSON *sample = samples->child; sample; sample = sample->next, i++)
      assert_int_equal(format->type == SAMPLE_BYTE ? channel->now.data[i]
                                                   : ((int32_t *)channel->now.data)[i],
                       sample->valueint);
  }
}

TEST(the_frames_of_version_1_decode_to_their_samples) {
  struct error error;
  struct json_document document;
  struct path path = source_path("tests/fixtures/protocol/stream-v1.json");
  assert_ok(file_read_json(path.text, &document, &error));
  struct assets assets = {0};
  for (const cJSON *asset = json_get(document.root, "assets")->child; asset; asset = asset->next) {
    struct bytes packed = from_hex(asset);
    assets_add_packed(&assets, asset->string, packed.data, packed.size);
    bytes_free(&packed);
  }
  struct manifest *manifest =
      manifest_create(cJSON_Duplicate(json_get(document.root, "scene"), true), &assets, &error);
  assert_ok(manifest);
  struct decoder decoder;
  decoder_init(&decoder, manifest);
  for (const cJSON *frame = json_get(document.root, "frames")->child; frame; frame = frame->next) {
    struct bytes data = from_hex(json_get(frame, "hex"));
    const cJSON *samples = json_get(frame, "samples");
    if (samples) {
      assert_ok(decoder_apply(&decoder, data.data, data.size, &error));
      assert_samples(&decoder, samples);
      assert_int_equal(decoder.header.kind, json_number(frame, "kind", 0));
      assert_int_equal(decoder.header.sequence, json_number(frame, "sequence", 0));
      assert_int_equal(decoder.header.moment.tick, json_number(frame, "tick", 0));
      assert_near(decoder.header.moment.time, json_number(frame, "time", 0), 0);
    } else {
      assert_refused(decoder_apply(&decoder, data.data, data.size, &error), ERROR_UNSUPPORTED,
                     "unknown kind");
    }
    bytes_free(&data);
  }
  assert_int_equal(decoder.frame_count, 9);
  decoder_free(&decoder);
  shared_release(manifest);
  json_free(&document);
}
